import { parseDestination, parseWikilink } from '../../tooling/core/note/link.js';
import { parseMarkdown } from '../../tooling/core/note/remark.js';
import { scanMarkdown } from '../../tooling/core/note/scan.js';

const describeLink = ({ kind, target, anchor, embed }, line) =>
  `${line} ${kind} ${embed ? '!' : ''}${target}#${anchor}`;

/** What the index's scan finds, in a form that can be compared with remark's. */
export function byScan(markdown) {
  const { headings, links, tags } = scanMarkdown(markdown);
  return {
    headings: headings.map(({ depth }) => depth),
    links: links.map((link) => describeLink(link, link.line)),
    tags,
  };
}

export function byRemark(markdown) {
  const tree = parseMarkdown(markdown);
  const found = { headings: [], links: [], tags: [] };
  const definitions = new Map();
  const collect = (node) => {
    if (node.type === 'definition' && !definitions.has(node.identifier)) definitions.set(node.identifier, node.url);
    node.children?.forEach(collect);
  };
  const walk = (node, inLink) => {
    const add = (link) => link && found.links.push(describeLink(link, node.position.start.line));
    if (node.type === 'heading') found.headings.push(node.depth);
    if (node.type === 'tag' && !inLink) found.tags.push(node.name);
    if (node.type === 'wikilink' && !inLink) add(parseWikilink(node.value, node.embed, false));
    if (/^(link|image)/.test(node.type)) {
      add(parseDestination(node.url ?? definitions.get(node.identifier), null, node.type.startsWith('image')));
    }
    for (const child of node.children ?? []) walk(child, inLink || node.type.startsWith('link'));
  };
  collect(tree);
  walk(tree, false);
  return found;
}
