import type { Command } from 'commander';
import { CairnError } from '../../../core/errors.js';
import { addCommand, type Register } from '../command.js';

/** Each asks Cairn what may follow, and falls back on file names. */
const SCRIPTS: Record<string, string> = {
  bash: `_cairn() { local IFS=$'\\n'; COMPREPLY=($(cairn complete -- "\${COMP_WORDS[@]:1:COMP_CWORD}" 2>/dev/null)); }
complete -o default -F _cairn cairn`,
  zsh: `_cairn() { local -a found; found=(\${(f)"$(cairn complete -- "\${(@)words[2,CURRENT]}" 2>/dev/null)"}); compadd -a found || _files; }
compdef _cairn cairn`,
  fish: `complete -c cairn -a '(set -l last (commandline -ct); cairn complete -- (commandline -opc)[2..] "$last" 2>/dev/null)'`,
};

/** The last word is the one being typed. */
function completionsOf(program: Command, words: readonly string[]): string[] {
  const [typed = '', help] = [words.at(-1), program.createHelp()];
  let command = program;
  let isValue = false;
  for (const word of words.slice(0, -1)) {
    if (!isValue) command = command.commands.find((one) => one.name() === word) ?? command;
    isValue =
      !isValue && [...command.options, ...program.options].some(({ long, required }) => long === word && required);
  }
  const names = typed.startsWith('-')
    ? [command, program].flatMap((one) => help.visibleOptions(one)).flatMap(({ long }) => long ?? [])
    : help.visibleCommands(command).map((one) => one.name());
  return isValue ? [] : [...new Set(names)].filter((name) => name.startsWith(typed));
}

export const completion: Register = (program, session) => {
  const examples = ['source <(cairn completion bash)   # in ~/.bashrc; zsh alike', 'cairn completion fish | source'];
  addCommand(program, {
    usage: 'completion <shell>',
    summary: 'print the completions for bash, zsh or fish',
    examples,
  }).action((shell: string) => {
    if (!Object.hasOwn(SCRIPTS, shell))
      throw new CairnError('usage', `Choose one of: ${Object.keys(SCRIPTS).join(', ')}.`);
    session.answer({ script: SCRIPTS[shell] ?? '' }, ({ script }) => [script]);
  });
  program
    .command('complete [words...]', { hidden: true })
    .action((words: string[]) => session.answer(completionsOf(program, words), (names) => names));
};
