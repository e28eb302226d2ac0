import { type Entry, liveOfType, selectEntries } from '../../../../core/index/catalog.js';
import { asTexts } from '../../../../core/note/fields.js';
import { foldName } from '../../../../core/text/fold.js';
import type { Writer } from '../../../notes/index.js';
import type { Chore, Proposal } from '../chore.js';
import { mergeInto, requireMergeable } from '../merge.js';
import { addressesOf } from './correspondents.js';

/** The last nine digits stay the same with or without a country's code. */
const marksOf = (contact: Entry): string[] => [
  ...addressesOf(contact).map((address) => `the address ${address}`),
  ...asTexts(contact.properties.phone).flatMap(
    (number) => /\d{9}$/.exec(number.replace(/\D/g, ''))?.map((end) => `a number that ends in ${end}`) ?? [],
  ),
  `the name ${foldName(contact.title)}`,
];

async function merge(writer: Writer, kept: Entry, copy: Entry): Promise<void> {
  const { body = '' } = writer.read(copy.path)?.note ?? {};
  await requireMergeable(writer, kept.path, copy.path);
  await writer.edit(kept.path, ({ text }) =>
    text.includes(body.trim()) ? text : `${text.trimEnd()}\n\n${body.trim()}\n`,
  );
  await mergeInto(writer, kept.path, copy.path, body);
}

/** A family shares an address, and strangers a name. Only the name together with an address or a number is sure. */
export const twinContacts: Chore = {
  kind: 'contact',
  async find({ index }) {
    const contacts = await index.read((db) => selectEntries(db, liveOfType('contact')), { refresh: false });
    const rank = ({ properties, path }: Entry): number => Number(properties.third_party === true) * 1000 + path.length;
    const firstWith = new Map<string, Entry>();
    return contacts
      .sort((a, b) => rank(a) - rank(b) || (a.path < b.path ? -1 : 1))
      .flatMap((copy): Proposal[] => {
        const marks = marksOf(copy);
        const sharedWith = (other: Entry): string[] => marksOf(other).filter((mark) => marks.includes(mark));
        const [kept] = marks
          .flatMap((mark) => firstWith.get(mark) ?? [])
          .sort((a, b) => sharedWith(b).length - sharedWith(a).length);
        const shared = kept ? sharedWith(kept) : [];
        const isSure = shared.length > 1 && shared.includes(marks.at(-1) ?? '');
        if (!isSure) for (const mark of marks) if (!firstWith.has(mark)) firstWith.set(mark, copy);
        if (!kept) return [];
        return [
          {
            path: copy.path,
            target: kept.path,
            message: `shares ${shared.join(' and ')} with ${kept.path}`,
            apply: isSure ? (writer) => merge(writer, kept, copy) : undefined,
          },
        ];
      });
  },
};
