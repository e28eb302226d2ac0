// What the library promises of an open vault.
import type * as z from 'zod';
import type * as runner from '../../features/automation/agent-runs/index.js';
import type * as jobs from '../../features/automation/jobs/index.js';
import type * as plugins from '../../features/automation/plugins/index.js';
import type * as upkeep from '../../features/device/background/index.js';
import type * as health from '../../features/device/health/index.js';
import type * as status from '../../features/device/status/index.js';
import type * as trust from '../../features/device/trust/index.js';
import type * as federation from '../../features/federation/peers/index.js';
import type * as vaults from '../../features/federation/vaults/index.js';
import type * as approvals from '../../features/governance/approvals/index.js';
import type * as notify from '../../features/governance/notifications/index.js';
import type * as policy from '../../features/governance/permissions/index.js';
import type * as archive from '../../features/import/chats/index.js';
import type * as sources from '../../features/import/index.js';
import type * as context from '../../features/memory/context/index.js';
import type * as curator from '../../features/memory/curate/index.js';
import type * as librarian from '../../features/memory/distill/index.js';
import type * as memory from '../../features/memory/index.js';
import type * as rooms from '../../features/memory/rooms/index.js';
import type * as models from '../../features/models/index.js';
import type * as check from '../../features/notes/check/index.js';
import type * as exporting from '../../features/notes/export/index.js';
import type * as history from '../../features/notes/history/index.js';
import type * as notes from '../../features/notes/index.js';
import type * as products from '../../features/reports/index.js';
import type * as queries from '../../features/search/saved-queries/index.js';
import type * as publish from '../../features/site/index.js';
import type * as agents from '../../features/skills/agents/index.js';
import type * as skills from '../../features/skills/index.js';
import type * as install from '../../features/skills/install/index.js';
import type * as sync from '../../features/sync/index.js';

/** An operation's input, without the fields that its method takes as arguments. */
type Options<Operation extends { input: z.ZodType }, Given extends string = never> = Omit<
  z.input<Operation['input']>,
  Given
>;

/** How a run tells of its progress, asks the person, and is stopped. */
export type AgentHost = Omit<runner.Host, 'vaultTools'>;

export type WatchOptions = upkeep.UpkeepOptions;

/** Each method returns what its command prints with `--json`, and fails with a `CairnError`. */
export interface CairnVault {
  readonly root: string;
  search(
    query: string,
    options?: Options<{ input: typeof federation.searchAllSchema }, 'query'>,
  ): Promise<federation.ResultsAcross>;
  show(note: string, options?: Options<typeof notes.showNote, 'note'>): Promise<notes.ShownNote & { vault?: string }>;
  list(options?: Options<typeof notes.listNotes>): Promise<notes.NoteList>;
  create(title: string, options?: Options<typeof notes.createNote, 'title'>): Promise<notes.CreatedNote>;
  index(options?: Options<typeof status.updateIndex>): Promise<status.IndexReport>;
  status(options?: Options<typeof status.vaultStatus>): Promise<status.VaultStatus>;
  check(options?: Options<typeof vaults.checkAcross>): Promise<check.CheckReport>;
  /** With no paths, imports the histories of this device's coding agents. */
  import(paths?: string[], options?: Options<typeof sources.importFiles, 'paths'>): Promise<archive.ImportReport>;
  undoImport(paths?: string[], options?: Options<typeof archive.undoImport, 'paths'>): Promise<archive.UndoReport>;
  sessions(options?: Options<typeof products.listSessions>): Promise<products.SessionList>;
  digest(period: 'day' | 'week', options?: Options<typeof products.makeDigest, 'period'>): Promise<products.Digest>;
  stats(options?: Options<typeof products.sessionStats>): Promise<products.Stats>;
  sync(options?: Options<typeof sync.syncVault>): Promise<sync.SyncReport>;
  conflicts(options?: Options<typeof sync.listConflicts>): Promise<{ conflicts: sync.Conflict[] }>;
  resolve(path: string, options: Options<typeof sync.resolveConflicts, 'path'>): Promise<sync.Resolution>;
  move(from: string, to: string, options?: Options<typeof notes.moveNote, 'from' | 'to'>): Promise<notes.MoveReport>;
  history(note: string, options?: Options<typeof history.noteHistory, 'note'>): Promise<history.NoteHistory>;
  diff(options?: Options<typeof history.diffNotes>): Promise<history.DiffReport>;
  restore(note: string, options?: Options<typeof history.restoreNote, 'note'>): Promise<history.Restored>;
  export(options: Options<typeof exporting.exportVault>): Promise<exporting.ExportReport>;
  passport(options?: Options<typeof exporting.makePassport>): Promise<exporting.Passport>;
  buildSite(options: Options<typeof publish.buildSite>): Promise<publish.BuildReport>;
  remember(text: string, options?: Options<typeof memory.remember, 'text'>): ReturnType<typeof memory.remember>;
  facts(options?: Options<typeof memory.listFacts>): ReturnType<typeof memory.listFacts>;
  forget(fact: string): ReturnType<typeof memory.forgetFact>;
  importMemory(options?: Options<typeof memory.importFacts>): ReturnType<typeof memory.importFacts>;
  note(text: string): ReturnType<typeof memory.addDailyEntry>;
  daily(options?: Options<typeof memory.readDaily>): ReturnType<typeof memory.readDaily>;
  longTerm(options?: Options<typeof memory.showLongTerm>): ReturnType<typeof memory.showLongTerm>;
  profile(options?: Options<typeof memory.showProfile>): ReturnType<typeof memory.showProfile>;
  topics(options?: Options<typeof memory.listTopics>): ReturnType<typeof memory.listTopics>;
  projects(options?: Options<typeof memory.listProjects>): ReturnType<typeof memory.listProjects>;
  errors(options?: Options<typeof memory.listErrors>): ReturnType<typeof memory.listErrors>;
  workingMemory(options?: Options<typeof memory.workingMemory>): ReturnType<typeof memory.workingMemory>;
  createRoom(name: string, options?: Options<typeof rooms.createRoom, 'name'>): ReturnType<typeof rooms.createRoom>;
  rooms(options?: Options<typeof rooms.listRooms>): ReturnType<typeof rooms.listRooms>;
  room(name: string, options?: Options<typeof rooms.showRoom, 'name'>): ReturnType<typeof rooms.showRoom>;
  assignRoom(note: string, room: string | null): ReturnType<typeof rooms.assignRoom>;
  createLocus(options?: Options<typeof rooms.createLocus>): ReturnType<typeof rooms.createLocus>;
  context(
    query?: string,
    options?: Options<typeof context.buildContext, 'query'>,
  ): ReturnType<typeof context.buildContext>;
  query(name: string, options?: Options<typeof queries.runQuery, 'name'>): ReturnType<typeof queries.runQuery>;
  queries(options?: Options<typeof queries.listQueries>): ReturnType<typeof queries.listQueries>;
  saveQuery(
    name: string,
    search: string,
    options?: Options<typeof queries.saveQuery, 'name' | 'search'>,
  ): ReturnType<typeof queries.saveQuery>;
  distill(options?: Options<typeof librarian.distill>): ReturnType<typeof librarian.distill>;
  curate(options?: Options<typeof curator.curate>): ReturnType<typeof curator.curate>;
  models(options?: Options<typeof models.modelStatus>): ReturnType<typeof models.modelStatus>;
  setModel(
    role: 'chat' | 'embedding',
    provider: string,
    model: string,
    options?: Options<typeof models.setModel, 'role' | 'provider' | 'model'>,
  ): ReturnType<typeof models.setModel>;
  unsetModel(role: 'chat' | 'embedding'): ReturnType<typeof models.unsetModel>;
  embed(): ReturnType<typeof models.embedVault>;
  trust(options?: Options<typeof trust.reviewTrust>): ReturnType<typeof trust.reviewTrust>;
  skills(options?: Options<typeof skills.listSkills>): ReturnType<typeof skills.listSkills>;
  skill(name: string, options?: Options<typeof skills.showSkill, 'name'>): ReturnType<typeof skills.showSkill>;
  searchSkills(
    query: string,
    options?: Options<typeof skills.searchSkills, 'query'>,
  ): ReturnType<typeof skills.searchSkills>;
  initSkill(name: string, options?: Options<typeof skills.initSkill, 'name'>): ReturnType<typeof skills.initSkill>;
  createSkill(
    name: string,
    prompt: string,
    options?: Options<typeof skills.createSkill, 'name' | 'prompt'>,
  ): ReturnType<typeof skills.createSkill>;
  importSkills(options: Options<typeof skills.importSkills>): ReturnType<typeof skills.importSkills>;
  updateSkills(options?: Options<typeof skills.updateSkills>): ReturnType<typeof skills.updateSkills>;
  exportSkill(
    name: string,
    options?: Options<typeof skills.exportSkill, 'name'>,
  ): ReturnType<typeof skills.exportSkill>;
  deleteSkill(name: string): ReturnType<typeof skills.deleteSkill>;
  auditSkills(options?: Options<typeof skills.auditSkills>): ReturnType<typeof skills.auditSkills>;
  assignSkill(
    name: string,
    options?: Options<typeof skills.assignSkill, 'name'>,
  ): ReturnType<typeof skills.assignSkill>;
  unassignSkill(
    name: string,
    options?: Options<typeof skills.unassignSkill, 'name'>,
  ): ReturnType<typeof skills.unassignSkill>;
  addTap(
    name: string,
    url: string,
    options?: Options<typeof skills.addTap, 'name' | 'url'>,
  ): ReturnType<typeof skills.addTap>;
  taps(): ReturnType<typeof skills.listTaps>;
  removeTap(name: string): ReturnType<typeof skills.removeTap>;
  fork(kind: 'skill' | 'agent', name: string): ReturnType<typeof skills.forkBuiltIn>;
  reset(kind: 'skill' | 'agent', name: string): ReturnType<typeof skills.resetBuiltIn>;
  agents(options?: Options<typeof agents.listAgents>): ReturnType<typeof agents.listAgents>;
  agent(name: string, options?: Options<typeof agents.showAgent, 'name'>): ReturnType<typeof agents.showAgent>;
  createAgent(
    name: string,
    options?: Options<typeof agents.createAgent, 'name'>,
  ): ReturnType<typeof agents.createAgent>;
  attachAgent(
    name: string,
    options?: Options<typeof agents.attachAgent, 'name'>,
  ): ReturnType<typeof agents.attachAgent>;
  detachAgent(
    name: string,
    options?: Options<typeof agents.detachAgent, 'name'>,
  ): ReturnType<typeof agents.detachAgent>;
  install(options?: Options<typeof install.install>): ReturnType<typeof install.install>;
  read(path: string, options?: Options<typeof notes.readNotePart, 'path'>): ReturnType<typeof notes.readNotePart>;
  write(
    path: string,
    body: string,
    options?: Options<typeof notes.writeNote, 'path' | 'body'>,
  ): ReturnType<typeof notes.writeNote>;
  patch(path: string, options: Options<typeof notes.patchNote, 'path'>): ReturnType<typeof notes.patchNote>;
  capture(options: Options<typeof archive.captureConversation>): ReturnType<typeof archive.captureConversation>;
  testPolicy(options: Options<typeof policy.testPolicy>): ReturnType<typeof policy.testPolicy>;
  rules(options?: Options<typeof policy.listRules>): ReturnType<typeof policy.listRules>;
  addRule(options: Options<typeof policy.addRule>): ReturnType<typeof policy.addRule>;
  suggestRules(options?: Options<typeof policy.suggestRules>): ReturnType<typeof policy.suggestRules>;
  acceptSuggestions(options: Options<typeof policy.acceptSuggestions>): ReturnType<typeof policy.acceptSuggestions>;
  resetLearning(options?: Options<typeof policy.resetLearning>): ReturnType<typeof policy.resetLearning>;
  audit(options?: Options<typeof policy.readAudit>): ReturnType<typeof policy.readAudit>;
  approvals(options?: Options<typeof approvals.listApprovals>): ReturnType<typeof approvals.listApprovals>;
  approval(
    id: string,
    options?: Options<typeof approvals.showApproval, 'id'>,
  ): ReturnType<typeof approvals.showApproval>;
  decide(
    id: string,
    options: Options<typeof approvals.decideApproval, 'id'>,
  ): ReturnType<typeof approvals.decideApproval>;
  waitForApproval(
    id: string,
    options?: Options<typeof approvals.waitForApproval, 'id'>,
  ): ReturnType<typeof approvals.waitForApproval>;
  cancelApproval(
    id: string,
    options?: Options<typeof approvals.cancelApproval, 'id'>,
  ): ReturnType<typeof approvals.cancelApproval>;
  devices(options?: Options<typeof approvals.listDevices>): ReturnType<typeof approvals.listDevices>;
  addChannel(name: string, options: Options<typeof notify.addChannel, 'name'>): ReturnType<typeof notify.addChannel>;
  testChannels(options?: Options<typeof notify.testChannels>): ReturnType<typeof notify.testChannels>;
  notifyStatus(options?: Options<typeof notify.notifyStatus>): ReturnType<typeof notify.notifyStatus>;
  flushOutbox(options?: Options<typeof notify.flushOutbox>): ReturnType<typeof notify.flushOutbox>;
  acknowledge(options?: Options<typeof notify.acknowledge>): ReturnType<typeof notify.acknowledge>;
  jobs(options?: Options<typeof jobs.listJobs>): ReturnType<typeof jobs.listJobs>;
  job(name: string, options?: Options<typeof jobs.showJob, 'name'>): ReturnType<typeof jobs.showJob>;
  changeJob(name: string, options: Options<typeof jobs.changeJob, 'name'>): ReturnType<typeof jobs.changeJob>;
  pruneJobs(options?: Options<typeof jobs.pruneJobs>): ReturnType<typeof jobs.pruneJobs>;
  addPresets(options: Options<typeof jobs.addPresets>): ReturnType<typeof jobs.addPresets>;
  plugins(options?: Options<typeof plugins.listPlugins>): ReturnType<typeof plugins.listPlugins>;
  plugin(name: string, options?: Options<typeof plugins.showPlugin, 'name'>): ReturnType<typeof plugins.showPlugin>;
  installPlugin(
    source: string,
    options?: Options<typeof plugins.installPlugin, 'source'>,
  ): ReturnType<typeof plugins.installPlugin>;
  uninstallPlugin(
    name: string,
    options?: Options<typeof plugins.uninstallPlugin, 'name'>,
  ): ReturnType<typeof plugins.uninstallPlugin>;
  addJob(name: string, options: Options<{ input: typeof jobs.newJobSchema }, 'name'>): ReturnType<typeof jobs.addJob>;
  runJob(name: string): ReturnType<typeof jobs.runJob>;
  previewSchedule(
    when: string,
    options?: Options<{ input: typeof jobs.previewSchema }, 'when'>,
  ): Promise<{ times: string[] }>;
  wait(until: string, options?: Options<{ input: typeof jobs.waitSchema }, 'until'>): ReturnType<typeof jobs.waitUntil>;
  runPlugin(
    name: string,
    options?: Options<{ input: typeof plugins.pluginRunSchema }, 'name'>,
  ): ReturnType<typeof plugins.runPlugin>;
  runAgent(
    name: string,
    task: string,
    options?: Options<{ input: typeof runner.runSchema }, 'name' | 'task'>,
    host?: AgentHost,
  ): Promise<runner.RunReport>;
  resumeAgent(id: string, host?: AgentHost): Promise<runner.RunReport>;
  ask(question: string, options?: Options<{ input: typeof runner.askSchema }, 'question'>): Promise<runner.Answer>;
  addVault(
    name: string,
    source: string,
    options?: Options<typeof vaults.addVault, 'name' | 'source'>,
  ): ReturnType<typeof vaults.addVault>;
  vaults(options?: Options<typeof vaults.listVaults>): ReturnType<typeof vaults.listVaults>;
  removeVault(
    name: string,
    options?: Options<typeof vaults.removeVault, 'name'>,
  ): ReturnType<typeof vaults.removeVault>;
  syncVaults(options?: Options<typeof vaults.syncVaults>): ReturnType<typeof vaults.syncVaults>;
  share(
    note: string,
    to: string,
    options?: Options<typeof vaults.shareNote, 'note' | 'to'>,
  ): ReturnType<typeof vaults.shareNote>;
  health(options?: Options<typeof health.checkHealth>): ReturnType<typeof health.checkHealth>;
  /** Keeps the index fresh until the watcher or the vault is closed. */
  watch(options?: WatchOptions): Promise<{ close(): Promise<void> }>;
  close(): Promise<void>;
}
