// A rough reading of PowerShell and cmd. It is good enough to refuse a command, and never to allow one.

const PROGRAMS: [RegExp, string][] = [
  [/^(?:Remove-Item|ri|del|erase|rd|rmdir)$/i, 'rm'],
  [/^(?:Get-Content|gc|type)$/i, 'cat'],
  [/^(?:Copy-Item|cpi|copy|xcopy)$/i, 'cp'],
  [/^(?:Move-Item|mi|move)$/i, 'mv'],
  [/^(?:Set-Location|sl|chdir|Push-Location|pushd)$/i, 'cd'],
  [/^(?:Invoke-WebRequest|Invoke-RestMethod|iwr|irm)$/i, 'curl'],
  [/^(?:Invoke-Expression|iex)$/i, 'sh'],
];

/** There a backslash parts folders, and a backtick or a caret escapes. */
export function asSh(source: string): string {
  return source
    .replace(/[`^](?:\r?\n)?/g, (mark) => (mark.length > 1 ? ' ' : ''))
    .replaceAll('\\', '/')
    .replace(/\$env:(?:USERPROFILE|HOME)\b|%USERPROFILE%/gi, '$$HOME')
    .replace(/[{}()\r]/g, '\n')
    .replace(/(^|[;|\n]|&&?)[ \t]*(?:[&.][ \t]+)?([\w-]+)(?=\s|$)/g, (_, start: string, name: string) => {
      return `${start === '&' ? '\n' : start}${PROGRAMS.find(([names]) => names.test(name))?.[1] ?? name}`;
    })
    .replace(/(?<=\s)(?:-Rec\w*|\/s)(?=\s|$)/gi, '--recursive')
    .replace(/(?<=\s)(?:-Fo(?:r|rc|rce)?|\/[fq])(?=\s|$)/gi, '--force');
}
