const ATTRIBUTION =
  /(?:wrote|writes|schrieb|écrit|escribió|scritto|escreveu|schreef|skrev|napisał|写道|>|\d).{0,120}[:：]\s*$/i;
const ORIGINAL = /^-{3,} ?(?:Original Message|Ursprüngliche Nachricht|Message d'origine|Mensaje original) ?-{3,}$/i;
const FROM = /^\*?(?:From|Von|De|Van|Da) ?:\*? /;
const SENT = /^\*?(?:Sent|Date|Gesendet|Envoyé|Enviado(?: el)?|Verzonden|Inviato) ?:/;

/** Outlook marks nothing as quoted, and puts the earlier message's headers above it. */
function outlookStart(lines: readonly string[]): number {
  const at = lines.findIndex(
    (line, index) => ORIGINAL.test(line.trim()) || (FROM.test(line) && SENT.test(lines[index + 1] ?? '')),
  );
  if (at < 0 || /forwarded|weitergeleitet/i.test(lines.slice(Math.max(0, at - 2), at).join())) return -1;
  return /^[_-]{10,}\s*$/.test(lines[at - 1] ?? '') ? at - 1 : at;
}

/** Parts a reply from the quotation at its end. Quotations between answers belong to the answers, and stay. */
export function splitReply(text: string): { own: string; quotation: string } {
  const lines = text.split('\n');
  const outlook = outlookStart(lines);
  const signature = lines.findLastIndex((line) => /^-- ?$/.test(line));
  const hasSignatureBelow = outlook < 0 && signature > lines.findLastIndex((line) => line.startsWith('>'));
  const end = hasSignatureBelow ? signature : lines.length;
  let start = outlook < 0 ? lines.slice(0, end).findLastIndex((line) => !/^(?:>|\s*$)/.test(line)) + 1 : outlook;
  if (outlook < 0 && !lines.slice(start, end).some((line) => line.startsWith('>'))) return { own: text, quotation: '' };
  if (outlook < 0 && ATTRIBUTION.test((lines[start - 1] ?? '').slice(-300))) {
    // Gmail wraps a long "On …, Ada <ada@example.com> wrote:".
    const opens = (line = ''): boolean => /^(?:On|Am|Le|El|Il|Em|Op) .{0,200}\d\d/.test(line);
    start -=
      !opens(lines[start - 1]) && opens(lines[start - 2])
        ? 2
        : Number(/\d\d|@|wrote|writes/.test(lines[start - 1] ?? ''));
  }
  const own = [...lines.slice(0, start), ...lines.slice(end)].join('\n').trimEnd();
  return own === '' ? { own: text, quotation: '' } : { own, quotation: lines.slice(start, end).join('\n').trim() };
}
