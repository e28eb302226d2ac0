// Finds the error in what a failed command printed.
import { clip } from '../text/lines.js';

const LINE_LENGTH = 160;
/** A build prints its errors first and a test run last, so both ends of a long output are read. */
const END_CHARS = 40_000;

const NOISE = [
  // What clients and package managers put around the output.
  /^(?:exit code|exit status|process exited with|chunk id|wall time|original token count|total output lines|process group pgid|signal|background pids|script (?:failed|error:$)|command failed with exit code|(?:command|directory): |\w+: \((?:none|empty)\)$)/i,
  /^(?:npm (?:err!|error)(?:$| (?:code|errno|syscall|path|workspace|location|command|lifecycle script|a complete log)\b)|elifecycle|error command failed|error: script ".*" exited|info visit|[>$] )/i,
  // Gradle says these of every failure.
  /^(?:FAILURE: Build |BUILD FAILED in |\* (?:What went wrong|Try|Get more help)\b)/,
  // Banners, warnings and tests that passed.
  /^([=_*#~⎯─━═-])\1{2,}.*\1{3}$/,
  /^(?:\S+ ){0,2}\W{0,2}(?:warn(?:ing)?|deprecated|notice)\b|^\W{0,2}(?:note|hint|help|info|debug)\b|\b\w*Warning:/i,
  /^(?:[✓✔√]|ok\b|pass(?:ed)?\b)|\b(?:PASSED|\.\.\. ok)\b/i,
  // Stack frames and quoted source.
  /^(?:at .*(?::\d+\)?|\))(?: \{)?$|File ".*", line \d|Traceback \(|During handling|(?:throw|raise) |\d+ *[|│]|Node\.js v\d|node:internal)/,
];

/** The likeliest first. */
const SIGNS = [
  /\b\w*(?:Error|Exception)(?: \[\w+\])?: \S|^E {2,}\S|(?:^|[\s:])(?:error|fatal|panic|ERROR|FATAL)(?:\[[\w-]+\]| [A-Z]+\d+)?: \S|panicked at|\w(?:Error|Exception) at \S+:\d|^e: \S|^\d+:\d+ +error /,
  /\b(?:not found|no such|denied|refused|rejected|cannot|can't|could not|couldn't|unable to|undefined|unknown|unrecognized|invalid|missing|timed out|segmentation fault|assert(?:ion)?|(?:un)?expected)\b/i,
  /^\S+\.\w+[:(]\d+\S* +\S/,
  /^(?!\W*(?:\w+:? +){0,2}\d+ (?:fail|error|problem))(?:.*\b(?:error|err|fail(?:s|ed|ure)?)\b.{4}|[✗✘×✖●] )/i,
  /(?<!\b(?:0|no) )\b(?:error|fail)/i,
];
const FAILED_TEST = /^(?:--- FAIL:|FAIL(?:ED)?\b|not ok \d+|[✗✘×✕●]) *\S|^test \S+ \.\.\. FAILED|^\S+ > .+ FAILED$/;

function tellingLines(output: string): string[] {
  const ends = output.length > 2 * END_CHARS ? `${output.slice(0, END_CHARS)}\n${output.slice(-END_CHARS)}` : output;
  return ends
    .replace(/<\/?(?:tool_use_error|error|untrusted_context)>/g, '')
    .split('\n')
    .map((line) => line.slice(0, 400).replace(/^[\s│┃║]*(?:(?:Output|Std(?:out|err)):\s*)?|[\s│┃║]+$/g, ''))
    .filter((line) => /\p{L}/u.test(line) && !NOISE.some((pattern) => pattern.test(line)));
}

/** Empty when the output holds nothing but banners and warnings. */
export function errorLine(output: string): string {
  const lines = tellingLines(output);
  const sign = SIGNS.find((pattern) => lines.some((line) => pattern.test(line)));
  const at = sign ? lines.findIndex((line) => sign.test(line)) : lines.length - 1;
  const line = lines[at] ?? '';
  return clip(line.endsWith(':') ? `${line} ${lines[at + 1] ?? ''}` : line, LINE_LENGTH);
}

/** The line that names the first test that failed. An assertion's message seldom does. */
export function failedTestLine(output: string): string | null {
  const line = tellingLines(output).find((candidate) => FAILED_TEST.test(candidate));
  return line ? clip(line, LINE_LENGTH) : null;
}
