export type { FullImport } from './import-and-learn.js';
export type { Learned } from './learn.js';
