import * as z from 'zod';
import { backoffMs } from '../../../core/backoff.js';
import { estimateTokens } from '../../../core/text/bytes.js';
import { localTime, today } from '../../../core/text/dates.js';
import { clip, grouped } from '../../../core/text/lines.js';
import { redactSecrets } from '../../../core/text/secrets.js';
import { DeviceState } from '../../../core/vault/device-state.js';
import type { DiskPath } from '../../../core/vault/paths.js';
import type { Reader } from '../readers.js';
import { Spending } from '../spending.js';
import { withoutThinking } from '../turns.js';
import { findProgram, programName, runClient } from './run.js';

/** It is kept on the device, since each hook is a new process. */
const troubleSchema = z.object({ reason: z.string(), failures: z.int(), until: z.number() });

const REST = { firstMs: 5 * 60_000, maxMs: 6 * 3_600_000, jitter: 0 };
/** No client lets us limit its answer. This much is reserved for it, and for what the client adds to a prompt. */
const ANSWER_TOKENS = 2000;

/** `unreadable` stands for a timeout or rubbish, which the prompt itself may have caused. */
export type Outcome<Value> = { value: Value } | { failure: 'capped' | 'failed' | 'unreadable' };

/** A coding agent as a model, under its daily cap. After a failure it rests, for longer each time. */
export class ClientModel {
  /** What the person has not been told before. */
  readonly warnings: string[] = [];
  private readonly troubles: DeviceState<z.output<typeof troubleSchema>>;

  constructor(
    private readonly root: DiskPath,
    readonly reader: Reader,
  ) {
    this.troubles = new DeviceState(root, 'reader-troubles', troubleSchema);
  }

  get spending(): Spending {
    return new Spending(this.root, this.reader.name);
  }

  /** In the past when it is not resting. */
  get restsUntil(): number {
    return this.troubles.get(this.reader.name)?.until ?? 0;
  }

  /** Why it cannot be used now. */
  get problem(): string | null {
    const { name } = this.reader;
    const trouble = this.troubles.get(name);
    if (!findProgram(this.reader)) return `${name} cannot distil, because ${this.missing}.`;
    if (!trouble || trouble.until <= Date.now()) return null;
    return `${name} failed (${trouble.reason}). It is tried again after ${localTime(new Date(trouble.until).toISOString())}, or by \`cairn model --test\`.`;
  }

  forgetTrouble(): void {
    this.troubles.set(this.reader.name, undefined);
  }

  /** `share` is how much of the day's cap may be gone after this call. `parse` gives null for rubbish. */
  async ask<Value>(input: string, parse: (text: string) => Value | null, share = 1): Promise<Outcome<Value>> {
    const program = findProgram(this.reader);
    if (!program) return this.fail('failed', this.missing);
    const { spending } = this;
    const most = estimateTokens(input) + ANSWER_TOKENS;
    if (!spending.reserve(most, this.reader.dailyTokens * share)) return { failure: 'capped' };
    const { text, tokens, error = '', isTimeout } = await runClient(this.reader, program, input);
    // A call that timed out may still be counted against the person's plan.
    const guess = isTimeout ? most : estimateTokens(text === undefined ? '' : input + text);
    spending.correct((tokens || guess) - most);
    if (text === undefined) return this.fail(isTimeout ? 'unreadable' : 'failed', error);
    const value = parse(withoutThinking(text));
    if (value === null) return this.fail('unreadable', 'it did not answer with the JSON that it was asked for');
    this.forgetTrouble();
    return { value };
  }

  /** It is said once a day. */
  tellOfCap(): void {
    const { name, dailyTokens } = this.reader;
    const told = new DeviceState(this.root, 'reader-capped', z.string());
    if (told.get(name) === today()) return;
    told.set(name, today());
    this.warnings.push(
      `${name} has used what its cap of ${grouped(dailyTokens)} tokens allows today. It goes on tomorrow.`,
    );
  }

  private get missing(): string {
    return `\`${programName(this.reader.name)}\` is not on the PATH`;
  }

  private fail(failure: 'failed' | 'unreadable', why: string): Outcome<never> {
    const { name } = this.reader;
    const reason = clip(redactSecrets(why).text, 200);
    const failures = (this.troubles.get(name)?.failures ?? 0) + 1;
    this.troubles.set(name, { reason, failures, until: Date.now() + backoffMs(failures, REST) });
    if (failures === 1)
      this.warnings.push(`${name} could not distil (${reason}). Nothing is lost, and it is tried again later.`);
    return { failure };
  }
}
