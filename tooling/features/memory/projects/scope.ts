// Which notes and sessions belong to a project.

import { CLIENT_NAMES } from '../../../core/client-folders.js';
import { type Condition, type Entry, liveOfType, selectEntries } from '../../../core/index/catalog.js';
import type { Database } from '../../../core/index/database.js';
import { asNames, asTexts } from '../../../core/note/fields.js';
import { isRepositoryId, type Project, projectName, recordedProject } from '../../../core/project.js';
import { foldName } from '../../../core/text/fold.js';
import { type DiskPath, fromDisk, stemOf } from '../../../core/vault/paths.js';
import { nameInRemote } from './known.js';

const joinedIn = ({ properties }: Pick<Entry, 'properties'>): string[] => asTexts(properties.joined).map(foldName);

/** The projects that a project's note says it is about. Without any, it goes by its name. */
export const idsOfNote = (note: Pick<Entry, 'properties'>): string[] => [
  ...asTexts(note.properties.project_id).map(foldName),
  ...joinedIn(note),
];

export const namesOfNote = ({ path, title, properties }: Entry): string[] =>
  [stemOf(path), title, ...asNames(properties.aliases ?? properties.alias)].map(foldName);

/** These keys, and those of all projects that have been joined with one of them. */
export function withJoined(notes: readonly Entry[], keys: readonly string[]): Set<string> {
  const all = new Set(keys.map(foldName));
  const groups = notes.map(joinedIn);
  // A set's loop also visits what is added to it.
  for (const key of all) for (const other of groups.filter((group) => group.includes(key)).flat()) all.add(other);
  return all;
}

interface Place {
  project: string;
  id: string | null;
}

/** One project, as a vault knows it. With no project, only what belongs to none is inside. */
export class ProjectScope {
  readonly keys: ReadonlySet<string>;
  /** The vault's notes of type `project`. */
  readonly notes: readonly Entry[];
  private readonly places: Place[];

  constructor(
    db: Database,
    private readonly root: DiskPath,
    readonly project: Project | null,
  ) {
    this.notes = selectEntries(db, liveOfType('project'));
    this.keys = withJoined(this.notes, project ? [...project.ids, ...project.names] : []);
    this.places = db.all('SELECT DISTINCT project, project_id AS id FROM sessions WHERE project IS NOT NULL');
  }

  /** It is a repository, or the vault has sessions of it. Any other folder is only where a command happens to run. */
  get isEstablished(): boolean {
    const { project } = this;
    if (!project) return false;
    return (
      project.root === null ||
      project.branch !== null ||
      isRepositoryId(project.id) ||
      this.places.some((place) => this.isOwn(place))
    );
  }

  /** This project's note: the one with its id, else one with its name that is about no other. */
  get note(): Entry | undefined {
    return (
      this.notes.find((note) => this.has(idsOfNote(note))) ??
      this.notes.find((note) => idsOfNote(note).length === 0 && this.has(namesOfNote(note)))
    );
  }

  has(keys: readonly string[]): boolean {
    return keys.some((key) => this.keys.has(key));
  }

  /** A condition on `sessions`: those that were held in this project. */
  sessions(): Condition {
    return this.among(this.places.filter((place) => this.isOwn(place)));
  }

  /** A condition on `sessions`: those of other projects, except the projects that `isNamed`. */
  otherSessions(isNamed: (name: string) => boolean): Condition {
    const isOthers = (place: Place): boolean => {
      const names = [projectName(place.project) ?? [], nameInRemote(place.id ?? '')].flat();
      return names.length > 0 && !this.isOwn(place) && !names.some(isNamed);
    };
    const { sql, values } = this.among(this.places.filter(isOthers));
    // A coding agent works in some project, also where its transcript does not say which.
    const unplaced = `sessions.project IS NULL AND sessions.provider IN (SELECT value FROM json_each(?))`;
    return { sql: `(${sql} OR (${unplaced}))`, values: [...values, JSON.stringify(CLIENT_NAMES)] };
  }

  private among(places: readonly Place[]): Condition {
    return {
      sql: `coalesce(sessions.project_id, '') || ' ' || coalesce(sessions.project, '') IN (SELECT value FROM json_each(?))`,
      values: [JSON.stringify(places.map(({ id, project }) => `${id ?? ''} ${project}`))],
    };
  }

  private isOwn({ project: folder, id }: Place): boolean {
    // A folder that is no repository any more, or that was copied without one, still has its sessions.
    const isSameFolder = folder === this.project?.root && !isRepositoryId(this.project.id);
    if (id !== null) return isSameFolder || this.keys.has(foldName(id));
    // A session that was captured with no id goes by its folder: by what that is on this device, else by its name.
    const { root } = this.project ?? {};
    const isInside = Boolean(root && /^(?:[a-z]:)?[\\/]/i.test(folder) && fromDisk(root, folder) !== null);
    if (!isInside && !this.keys.has(foldName(projectName(folder) ?? ''))) return false;
    const now = recordedProject(folder, this.root);
    const isOtherRepository = root && now && isRepositoryId(now.id) && !this.has(now.ids.map(foldName));
    return !isOtherRepository;
  }
}
