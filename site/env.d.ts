declare namespace App {
  type CairnLocals = import('../tooling/features/site/model.js').Locals;
  interface Locals extends CairnLocals {}
}
