declare namespace App {
  type CairnLocals = import('../tooling/features/publish/model.js').Locals;
  interface Locals extends CairnLocals {}
}
