// What a coding agent has noted in its own files, in one shape for all of them.

export interface Memory {
  text: string;
  category?: string;
  /** The folders that it was noted in. With none, it holds everywhere. */
  folders: string[];
  /** Present when the memory is a whole file, so that a new text there is the same memory, changed. */
  title?: string;
}

export interface MemoryClient {
  /** As a fact's `source` names it. */
  name: string;
  /** Its memory files on this device. */
  onDevice(): string[];
  /** Whether a file that the person has named is one of its memory files, or belongs with them. */
  owns(file: string): boolean;
  /** `text` has had its secrets removed. */
  read(file: string, text: string): Memory[];
  /** The client's own spelling of the project's folder, which `import.exclude` is also held against. */
  hintOf?(file: string): string;
}
