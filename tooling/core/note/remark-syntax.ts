// Teaches remark's tokenizer `[[wikilinks]]` and `#tags`, so that code, escapes and URLs are respected.
import type { Literal } from 'mdast';
import type { Code, Construct, Extension, State, Token, Tokenizer } from 'micromark-util-types';
import type { Processor } from 'unified';
import { MAX_WIKILINK_LENGTH } from './link.js';
import { TAG_CHARACTER, tagName } from './tag.js';

/** `value` is what stands between the brackets. */
export interface WikilinkNode extends Literal {
  type: 'wikilink';
  embed: boolean;
}

/** `value` is the text as written, with its `#`. */
export interface TagNode extends Literal {
  type: 'tag';
  name: string;
}

declare module 'mdast' {
  interface PhrasingContentMap {
    wikilink: WikilinkNode;
    tag: TagNode;
  }
  interface RootContentMap {
    wikilink: WikilinkNode;
    tag: TagNode;
  }
}

declare module 'micromark-util-types' {
  interface TokenTypeMap {
    wikilink: 'wikilink';
    tag: 'tag';
  }
}

const BANG = 33;
const HASH = 35;
const OPEN_PAREN = 40;
const OPEN = 91;
const CLOSE = 93;
// micromark gives line ends the codes below -2, and tabs -2 and -1.
const endsLine = (code: Code): boolean => code === null || code < -2;
const isSpace = (code: Code): boolean => code === null || code < 0 || /\s/.test(String.fromCharCode(code));

const tokenizeWikilink: Tokenizer = (effects, ok, nok) => {
  let length = 0;
  let blank = true;
  const expect =
    (wanted: number, next: State): State =>
    (code) => {
      if (code !== wanted) return nok(code);
      effects.consume(code);
      return next;
    };
  const after: State = (code) => {
    effects.exit('wikilink');
    return code === OPEN_PAREN ? nok(code) : ok(code);
  };
  const inside: State = (code) => {
    if (code === CLOSE && !blank) return expect(CLOSE, expect(CLOSE, after))(code);
    if (endsLine(code) || code === OPEN || code === CLOSE || ++length > MAX_WIKILINK_LENGTH) return nok(code);
    blank &&= code === 32 || code === -1 || code === -2;
    effects.consume(code);
    return inside;
  };
  const brackets = expect(OPEN, expect(OPEN, inside));
  return (code) => {
    effects.enter('wikilink');
    return code === BANG ? expect(BANG, brackets)(code) : brackets(code);
  };
};

const tokenizeTag: Tokenizer = function (effects, ok, nok) {
  const afterSpace = isSpace(this.previous);
  let characters = '';
  const inside: State = (code) => {
    const character = code === null || code < 0 ? '' : String.fromCharCode(code);
    if (TAG_CHARACTER.test(character)) {
      characters += character;
      effects.consume(code);
      return inside;
    }
    effects.exit('tag');
    return tagName(characters) === null ? nok(code) : ok(code);
  };
  return (code) => {
    if (!afterSpace) return nok(code);
    effects.enter('tag');
    effects.consume(code);
    return inside;
  };
};

const wikilink: Construct = { name: 'wikilink', tokenize: tokenizeWikilink };
const syntax: Extension = {
  text: { [BANG]: wikilink, [OPEN]: wikilink, [HASH]: { name: 'tag', tokenize: tokenizeTag } },
};

/** The part of mdast-util-from-markdown's context that is used here. */
interface TreeBuilder {
  enter(node: WikilinkNode | TagNode, token: Token): void;
  exit(token: Token): void;
  sliceSerialize(token: Token): string;
}

function addLeaf(build: (source: string) => WikilinkNode | TagNode): (this: TreeBuilder, token: Token) => undefined {
  return function (token) {
    this.enter(build(this.sliceSerialize(token)), token);
    this.exit(token);
    return undefined;
  };
}

const toTree = {
  exit: {
    wikilink: addLeaf((source) => {
      const embed = source.startsWith('!');
      return { type: 'wikilink', embed, value: source.slice(embed ? 3 : 2, -2) };
    }),
    tag: addLeaf((source) => ({ type: 'tag', value: source, name: tagName(source.slice(1)) ?? '' })),
  },
};

export function remarkVaultSyntax(this: Processor): void {
  const data = this.data();
  data.micromarkExtensions = [...(data.micromarkExtensions ?? []), syntax];
  data.fromMarkdownExtensions = [...(data.fromMarkdownExtensions ?? []), toTree];
}
