import { loadVault } from '../../core/vault/vault.js';
import type * as runner from '../../features/automation/agent-runs/index.js';
import type * as jobs from '../../features/automation/jobs/index.js';
import type * as plugins from '../../features/automation/plugins/index.js';
import type * as upkeep from '../../features/device/background/index.js';
import type * as health from '../../features/device/health/index.js';
import type * as setup from '../../features/device/setup/index.js';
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
import type { AgentHost, CairnVault } from './cairn-vault.js';

const hostWith = async (host?: AgentHost): Promise<runner.Host> => ({
  ...host,
  ...(await import('../mcp/agent-tools.js')),
});

// Loaded on first use, so that a program that only searches starts fast.
const features = {
  federation: (): Promise<typeof federation> => import('../../features/federation/peers/index.js'),
  sources: (): Promise<typeof sources> => import('../../features/import/index.js'),
  health: (): Promise<typeof health> => import('../../features/device/health/index.js'),
  vaults: (): Promise<typeof vaults> => import('../../features/federation/vaults/index.js'),
  runner: (): Promise<typeof runner> => import('../../features/automation/agent-runs/index.js'),
  plugins: (): Promise<typeof plugins> => import('../../features/automation/plugins/index.js'),
  jobs: (): Promise<typeof jobs> => import('../../features/automation/jobs/index.js'),
  notify: (): Promise<typeof notify> => import('../../features/governance/notifications/index.js'),
  approvals: (): Promise<typeof approvals> => import('../../features/governance/approvals/index.js'),
  policy: (): Promise<typeof policy> => import('../../features/governance/permissions/index.js'),
  skills: (): Promise<typeof skills> => import('../../features/skills/index.js'),
  agents: (): Promise<typeof agents> => import('../../features/skills/agents/index.js'),
  install: (): Promise<typeof install> => import('../../features/skills/install/index.js'),
  context: (): Promise<typeof context> => import('../../features/memory/context/index.js'),
  curator: (): Promise<typeof curator> => import('../../features/memory/curate/index.js'),
  librarian: (): Promise<typeof librarian> => import('../../features/memory/distill/index.js'),
  memory: (): Promise<typeof memory> => import('../../features/memory/index.js'),
  models: (): Promise<typeof models> => import('../../features/models/index.js'),
  queries: (): Promise<typeof queries> => import('../../features/search/saved-queries/index.js'),
  rooms: (): Promise<typeof rooms> => import('../../features/memory/rooms/index.js'),
  trust: (): Promise<typeof trust> => import('../../features/device/trust/index.js'),
  export: (): Promise<typeof exporting> => import('../../features/notes/export/index.js'),
  history: (): Promise<typeof history> => import('../../features/notes/history/index.js'),
  archive: (): Promise<typeof archive> => import('../../features/import/chats/index.js'),
  products: (): Promise<typeof products> => import('../../features/reports/index.js'),
  upkeep: (): Promise<typeof upkeep> => import('../../features/device/background/index.js'),
  check: (): Promise<typeof check> => import('../../features/notes/check/index.js'),
  notes: (): Promise<typeof notes> => import('../../features/notes/index.js'),
  publish: (): Promise<typeof publish> => import('../../features/site/index.js'),
  setup: (): Promise<typeof setup> => import('../../features/device/setup/index.js'),
  status: (): Promise<typeof status> => import('../../features/device/status/index.js'),
  sync: (): Promise<typeof sync> => import('../../features/sync/index.js'),
};

/** Opens any folder of Markdown as a vault. */
export async function openVault(dir: string): Promise<CairnVault> {
  const vault = loadVault(dir);
  const watchers: { close(): Promise<void> }[] = [];
  return {
    root: vault.root,
    search: async (query, options) => (await features.federation()).searchVaults(vault, { ...options, query }),
    show: async (note, options) => (await features.vaults()).showAcross(vault, { ...options, note }),
    list: async (options = {}) => (await features.notes()).listNotes(vault, options),
    create: async (title, options) => (await features.notes()).createNote(vault, { ...options, title }),
    index: async (options = {}) => (await features.status()).updateIndex(vault, options),
    status: async (options = {}) => (await features.status()).vaultStatus(vault, options),
    check: async (options = {}) => (await features.vaults()).checkAcross(vault, options),
    import: async (paths, options) => (await features.sources()).importFiles(vault, { ...options, paths }),
    undoImport: async (paths, options) => (await features.archive()).undoImport(vault, { ...options, paths }),
    sessions: async (options = {}) => (await features.products()).listSessions(vault, options),
    digest: async (period, options) => (await features.products()).makeDigest(vault, { ...options, period }),
    stats: async (options = {}) => (await features.products()).sessionStats(vault, options),
    sync: async (options = {}) =>
      (await import('../../features/governance/sync-alerts/index.js')).syncAndAlert(vault, options),
    conflicts: async (options = {}) => (await features.sync()).listConflicts(vault, options),
    resolve: async (path, options) => (await features.sync()).resolveConflicts(vault, { ...options, path }),
    move: async (from, to, options) => (await features.notes()).moveNote(vault, { ...options, from, to }),
    history: async (note, options) => (await features.history()).noteHistory(vault, { ...options, note }),
    diff: async (options = {}) => (await features.history()).diffNotes(vault, options),
    restore: async (note, options) => (await features.history()).restoreNote(vault, { ...options, note }),
    export: async (options) => (await features.export()).exportVault(vault, options),
    passport: async (options = {}) => (await features.export()).makePassport(vault, options),
    buildSite: async (options) => (await features.publish()).buildSite(vault, options),
    remember: async (text, options) => (await features.memory()).remember(vault, { ...options, text }),
    facts: async (options = {}) => (await features.memory()).listFacts(vault, options),
    forget: async (fact) => (await features.memory()).forgetFact(vault, { fact }),
    importMemory: async (options = {}) => (await features.memory()).importFacts(vault, options),
    note: async (text) => (await features.memory()).addDailyEntry(vault, { text }),
    daily: async (options = {}) => (await features.memory()).readDaily(vault, options),
    longTerm: async (options = {}) => (await features.memory()).showLongTerm(vault, options),
    profile: async (options = {}) => (await features.memory()).showProfile(vault, options),
    topics: async (options = {}) => (await features.memory()).listTopics(vault, options),
    projects: async (options = {}) => (await features.memory()).listProjects(vault, options),
    errors: async (options = {}) => (await features.memory()).listErrors(vault, options),
    workingMemory: async (options = {}) => (await features.memory()).workingMemory(vault, options),
    createRoom: async (name, options) => (await features.rooms()).createRoom(vault, { ...options, name }),
    rooms: async (options = {}) => (await features.rooms()).listRooms(vault, options),
    room: async (name, options) => (await features.rooms()).showRoom(vault, { ...options, name }),
    assignRoom: async (note, room) => (await features.rooms()).assignRoom(vault, { note, room }),
    createLocus: async (options = {}) => (await features.rooms()).createLocus(vault, options),
    context: async (query, options) => (await features.context()).buildContext(vault, { ...options, query }),
    query: async (name, options) => (await features.queries()).runQuery(vault, { ...options, name }),
    queries: async (options = {}) => (await features.queries()).listQueries(vault, options),
    saveQuery: async (name, search, options) =>
      (await features.queries()).saveQuery(vault, { ...options, name, search }),
    distill: async (options = {}) => (await features.librarian()).distill(vault, options),
    curate: async (options = {}) => (await features.curator()).curate(vault, options),
    models: async (options = {}) => (await features.models()).modelStatus(vault, options),
    setModel: async (role, provider, model, options) =>
      (await features.models()).setModel(vault, { ...options, role, provider, model }),
    unsetModel: async (role) => (await features.models()).unsetModel(vault, { role }),
    embed: async () => (await features.models()).embedVault(vault, {}),
    trust: async (options = {}) => (await features.trust()).reviewTrust(vault, options),
    skills: async (options = {}) => (await features.skills()).listSkills(vault, options),
    skill: async (name, options) => (await features.skills()).showSkill(vault, { ...options, name }),
    searchSkills: async (query, options) => (await features.skills()).searchSkills(vault, { ...options, query }),
    initSkill: async (name, options) => (await features.skills()).initSkill(vault, { ...options, name }),
    createSkill: async (name, prompt, options) =>
      (await features.skills()).createSkill(vault, { ...options, name, prompt }),
    importSkills: async (options) => (await features.skills()).importSkills(vault, options),
    updateSkills: async (options = {}) => (await features.skills()).updateSkills(vault, options),
    exportSkill: async (name, options) => (await features.skills()).exportSkill(vault, { ...options, name }),
    deleteSkill: async (name) => (await features.skills()).deleteSkill(vault, { name }),
    auditSkills: async (options = {}) => (await features.skills()).auditSkills(vault, options),
    assignSkill: async (name, options) => (await features.skills()).assignSkill(vault, { ...options, name }),
    unassignSkill: async (name, options) => (await features.skills()).unassignSkill(vault, { ...options, name }),
    addTap: async (name, url, options) => (await features.skills()).addTap(vault, { ...options, name, url }),
    taps: async () => (await features.skills()).listTaps(vault, {}),
    removeTap: async (name) => (await features.skills()).removeTap(vault, { name }),
    fork: async (kind, name) => (await features.skills()).forkBuiltIn(vault, { kind, name }),
    reset: async (kind, name) => (await features.skills()).resetBuiltIn(vault, { kind, name }),
    agents: async (options = {}) => (await features.agents()).listAgents(vault, options),
    agent: async (name, options) => (await features.agents()).showAgent(vault, { ...options, name }),
    createAgent: async (name, options) => (await features.agents()).createAgent(vault, { ...options, name }),
    attachAgent: async (name, options) => (await features.agents()).attachAgent(vault, { ...options, name }),
    detachAgent: async (name, options) => (await features.agents()).detachAgent(vault, { ...options, name }),
    install: async (options = {}) => (await features.install()).install(vault, options),
    read: async (path, options) => (await features.notes()).readNotePart(vault, { ...options, path }),
    write: async (path, body, options) => (await features.notes()).writeNote(vault, { ...options, path, body }),
    patch: async (path, options) => (await features.notes()).patchNote(vault, { ...options, path }),
    capture: async (options) => (await features.archive()).captureConversation(vault, options),
    testPolicy: async (options) => (await features.policy()).testPolicy(vault, { ...options }),
    rules: async (options) => (await features.policy()).listRules(vault, { ...options }),
    addRule: async (options) => (await features.policy()).addRule(vault, { ...options }),
    suggestRules: async (options) => (await features.policy()).suggestRules(vault, { ...options }),
    acceptSuggestions: async (options) => (await features.policy()).acceptSuggestions(vault, { ...options }),
    resetLearning: async (options) => (await features.policy()).resetLearning(vault, { ...options }),
    audit: async (options) => (await features.policy()).readAudit(vault, { ...options }),
    approvals: async (options) => (await features.approvals()).listApprovals(vault, { ...options }),
    approval: async (id, options) => (await features.approvals()).showApproval(vault, { ...options, id }),
    decide: async (id, options) => (await features.approvals()).decideApproval(vault, { ...options, id }),
    waitForApproval: async (id, options) => (await features.approvals()).waitForApproval(vault, { ...options, id }),
    cancelApproval: async (id, options) => (await features.approvals()).cancelApproval(vault, { ...options, id }),
    devices: async (options) => (await features.approvals()).listDevices(vault, { ...options }),
    addChannel: async (name, options) => (await features.notify()).addChannel(vault, { ...options, name }),
    testChannels: async (options) => (await features.notify()).testChannels(vault, { ...options }),
    notifyStatus: async (options) => (await features.notify()).notifyStatus(vault, { ...options }),
    flushOutbox: async (options) => (await features.notify()).flushOutbox(vault, { ...options }),
    acknowledge: async (options) => (await features.notify()).acknowledge(vault, { ...options }),
    jobs: async (options) => (await features.jobs()).listJobs(vault, { ...options }),
    job: async (name, options) => (await features.jobs()).showJob(vault, { ...options, name }),
    changeJob: async (name, options) => (await features.jobs()).changeJob(vault, { ...options, name }),
    pruneJobs: async (options) => (await features.jobs()).pruneJobs(vault, { ...options }),
    addPresets: async (options) => (await features.jobs()).addPresets(vault, { ...options }),
    plugins: async (options) => (await features.plugins()).listPlugins(vault, { ...options }),
    plugin: async (name, options) => (await features.plugins()).showPlugin(vault, { ...options, name }),
    installPlugin: async (source, options) => (await features.plugins()).installPlugin(vault, { ...options, source }),
    uninstallPlugin: async (name, options) => (await features.plugins()).uninstallPlugin(vault, { ...options, name }),
    addJob: async (name, options) => (await features.jobs()).addJob(vault, { ...options, name }),
    runJob: async (name) => (await features.jobs()).runJob(vault, name),
    previewSchedule: async (when, options) => (await features.jobs()).previewSchedule({ ...options, when }),
    wait: async (until, options) => (await features.jobs()).waitUntil(vault, { ...options, until }),
    runPlugin: async (name, options) => (await features.plugins()).runPlugin(vault, { ...options, name }),
    runAgent: async (name, task, options, host) =>
      (await features.runner()).runAgent(vault, { ...options, name, task }, await hostWith(host)),
    resumeAgent: async (id, host) => (await features.runner()).resumeAgent(vault, id, await hostWith(host)),
    ask: async (question, options) =>
      (await features.runner()).answerQuestion(vault, { ...options, question }, await hostWith()),
    addVault: async (name, source, options) => (await features.vaults()).addVault(vault, { ...options, name, source }),
    vaults: async (options) => (await features.vaults()).listVaults(vault, { ...options }),
    removeVault: async (name, options) => (await features.vaults()).removeVault(vault, { ...options, name }),
    syncVaults: async (options) => (await features.vaults()).syncVaults(vault, { ...options }),
    share: async (note, to, options) => (await features.vaults()).shareNote(vault, { ...options, note, to }),
    health: async (options) => (await features.health()).checkHealth(vault, { ...options }),
    async watch(options) {
      const watcher = (await features.upkeep()).startUpkeep(vault, options);
      watchers.push(watcher);
      await watcher.ready;
      return { close: () => watcher.close() };
    },
    async close() {
      await Promise.all(watchers.map((watcher) => watcher.close()));
      await vault.index.close();
    },
  };
}

/** What `cairn init` does. */
export async function initVault(dir: string): Promise<setup.SetupReport> {
  return (await features.setup()).initVault({ dir });
}

/** What `cairn clone` does. */
export async function cloneVault(url: string, dir: string): Promise<setup.SetupReport> {
  return (await features.setup()).cloneVault({ url, dir });
}
