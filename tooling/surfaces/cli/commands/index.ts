import type { Register } from '../command.js';
import { agent } from './agent.js';
import { ask } from './agent-run.js';
import { approvals } from './approvals.js';
import { check } from './check.js';
import { clone } from './clone.js';
import { completion } from './completion.js';
import { conflicts } from './conflicts.js';
import { connect, disconnect } from './connect.js';
import { context } from './context.js';
import { curate } from './curate.js';
import { daemon } from './daemon.js';
import { diff } from './diff.js';
import { digest } from './digest.js';
import { distill } from './distill.js';
import { doctor } from './doctor.js';
import { exportCommand } from './export.js';
import { facts, forget, remember } from './facts.js';
import { history } from './history.js';
import { hook } from './hook.js';
import { hooks } from './hooks.js';
import { importCommand } from './import.js';
import { init } from './init.js';
import { install } from './install.js';
import { job, wait } from './job.js';
import { list } from './list.js';
import { mcp } from './mcp.js';
import { memory } from './memory.js';
import { model } from './model.js';
import { mv } from './mv.js';
import { newNote } from './new.js';
import { note } from './note.js';
import { ack, notify } from './notify.js';
import { plugin } from './plugin.js';
import { audit, policy } from './policy.js';
import { query } from './query.js';
import { restore } from './restore.js';
import { locus, room } from './room.js';
import { search } from './search.js';
import { serve } from './serve.js';
import { sessions } from './sessions.js';
import { show } from './show.js';
import { site } from './site.js';
import { skill } from './skill.js';
import { stats } from './stats.js';
import { status } from './status.js';
import { sync } from './sync.js';
import { token } from './token.js';
import { trust } from './trust.js';
import { updateIndex } from './update-index.js';
import { share, vault } from './vault.js';
import { watch } from './watch.js';

/** In the order of `cairn --help`. */
export const COMMAND_GROUPS: Record<string, Register[]> = {
  'Every day': [search, show, newNote, remember, importCommand, sync, serve],
  Notes: [list, ask, status, mv, diff, history, restore, conflicts, exportCommand],
  Memory: [note, context, facts, forget, memory, room, locus, query, distill],
  Sessions: [sessions, digest, stats],
  Agents: [skill, agent, plugin, install, job, wait, daemon],
  Vaults: [vault, share],
  Governance: [approvals, policy, trust, audit, notify, ack, token],
  'Set-up': [init, clone, connect, disconnect, doctor, model, completion],
  Upkeep: [check, curate, updateIndex, watch, site, hooks, mcp, hook],
};
