// V8's cache holds only the functions that have run. A bundle with several tasks says which it is doing, so that the
// launcher can add to the cache the first time that each is done.
export const TASK_EVENT = 'cairn:task';

export function announceTask(name: string): void {
  (process as NodeJS.EventEmitter).emit(TASK_EVENT, name);
}
