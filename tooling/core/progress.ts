/** Told how far long work has come. */
export type ProgressListener = (task: string, done: number, total: number) => void;
