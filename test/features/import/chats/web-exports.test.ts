import { describe, expect, test } from 'vitest';
import { at, imported, said, sources, zip } from '../../../support/chats.js';
import { read, vaultWith } from '../../../support/files.js';
import { PROJECT } from '../../../support/processes.js';

/** Each node is `[role, content, extra]`, and the child of the one before unless `extra.parent` says otherwise. */
function chatgpt(id, nodes, extra = {}) {
  const toNode = ([role, content, { parent, name, ...rest } = {}], n) => [
    `n${n}`,
    {
      parent: parent ?? `n${n - 1}`,
      message: {
        author: { role, name },
        content: typeof content === 'string' ? { content_type: 'text', parts: [content] } : content,
        ...rest,
      },
    },
  ];
  return {
    conversation_id: id,
    title: 'Title',
    create_time: 1741000000.5,
    current_node: `n${nodes.length - 1}`,
    mapping: Object.fromEntries(nodes.map(toNode)),
    ...extra,
  };
}

describe('ChatGPT', () => {
  test('follows the current branch, keeps the others apart, and drops what is no turn', async () => {
    const nodes = [
      ['user', { content_type: 'user_editable_context', user_instructions: 'Be terse' }],
      ['system', 'hidden', { metadata: { is_visually_hidden_from_conversation: true } }],
      ['user', { content_type: 'multimodal_text', parts: [{ content_type: 'audio_transcription', text: 'Spoken' }] }],
      ['assistant', { content_type: 'thoughts', thoughts: [{ content: 'Hmm' }] }],
      ['assistant', { content_type: 'code', text: 'print(1)' }, { recipient: 'python' }],
      ['tool', { content_type: 'execution_output', text: '1' }, { name: 'python' }],
      ['assistant', 'Kept'],
      ['assistant', 'Regenerated', { parent: 'n5', create_time: 1741000900 }],
    ];
    const { note } = await imported({
      'a.json': [chatgpt('c', nodes, { current_node: 'n6', default_model_slug: 'gpt' })],
    });
    expect(said(note)).toEqual(['user: Spoken', 'python: 1', 'assistant: Kept']);
    expect(note.messages[1]).toMatchObject({ role: 'tool', reasoning: 'Hmm', tool: { input: 'print(1)' } });
    expect(note.branches).toMatchObject([{ kind: 'abandoned', after: 2, messages: [{ text: 'Regenerated' }] }]);
    expect(note.frontmatter).toMatchObject({
      type: 'conversation',
      id: 'c',
      provider: 'chatgpt',
      title: 'Title',
      created: '2025-03-03T11:06:40.500Z',
      models: ['gpt'],
    });
    const newest = await imported({ 'a.json': chatgpt('c', nodes, { current_node: null }) });
    expect(said(newest.note).at(-1)).toBe('assistant: Regenerated');
  });

  test('a cycle of parents loses nothing', async () => {
    const { note } = await imported({
      'a.json': chatgpt('c', [
        ['user', 'One', { parent: 'n1' }],
        ['assistant', 'Two'],
      ]),
    });
    expect(said(note)).toEqual(['user: One', 'assistant: Two']);
  });

  test('citations become links, and names stay in their sentence', async () => {
    const cite = '\ue200cite\ue202turn0\ue201';
    const metadata = {
      content_references: [
        { matched_text: cite, alt: '([A](https://a.example))', start_idx: 999 },
        { matched_text: ' ', type: 'sources_footnote', alt: 'X' },
      ],
      citations: [{ metadata: { title: 'B', url: 'https://b.example' } }],
    };
    const text = `\ue203See\ue204 \ue200entity\ue202["city","Oslo"]\ue201 ${cite} and【3†source】.`;
    const { note } = await imported({ 'a.json': chatgpt('c', [['assistant', text, { metadata }]]) });
    expect(said(note)).toEqual(['assistant: See Oslo ([A](https://a.example)) and ([B](https://b.example)).']);
  });

  test('a nested, sharded zip is read whole, with its assets', async () => {
    const parts = ['sediment://file_0a1b2c3d4e', 'file-service://file-Missing123'].map((asset_pointer) => ({
      asset_pointer,
    }));
    const inner = await zip({
      'conversations-000.json': [chatgpt('a', [['user', { content_type: 'multimodal_text', parts }]])],
      'conversations-001.json': [chatgpt('b', [['user', 'Two']])],
      'file_0a1b2c3d4e.dat': Buffer.from([0x89, 0, 0xff]),
      'conversation_asset_file_names.json': { 'file_0a1b2c3d4e.dat': '../photo.png' },
      'user.json': { email: 'me@example.com' },
    });
    const { vault, report, notes } = await imported({ 'outer.zip': await zip({ 'Conversations/inner.zip': inner }) });
    expect(report).toMatchObject({ added: 2, skipped: [] });
    expect(notes.a.messages[0].attachments).toEqual([
      { name: 'photo.png', path: expect.stringMatching(/^conversations\/chatgpt\/2025\/[^/]+\/\w+-photo\.png$/) },
      { name: 'file-Missing123', path: null },
    ]);
    expect(read(vault.root, notes.a.messages[0].attachments[0].path)).toBe('\ufffd\0\ufffd');
  });
});

describe('Claude', () => {
  const claude = (chat_messages, extra) => ({ uuid: 'c', name: '', created_at: at(0), chat_messages, ...extra });
  const artifact = (input) => ({
    sender: 'assistant',
    content: [{ type: 'tool_use', name: 'artifacts', input: { id: 'x', ...input } }],
  });

  test('prefers blocks to flat text, keeps uploads, and replays artifacts', async () => {
    const { vault, note, report } = await imported({
      'conversations.json': [
        claude([
          { sender: 'human', text: '', attachments: [{ file_name: 'notes.md', extracted_content: 'Uploaded' }] },
          {
            sender: 'human',
            text: 'Flat',
            content: [
              { type: 'injected_prompt_block', text: 'Injected' },
              { type: 'text', text: 'Asked' },
            ],
          },
          {
            sender: 'assistant',
            text: 'Secretly. Answer',
            content: [
              { type: 'thinking', thinking: 'Secretly.' },
              { type: 'text', text: 'Answer' },
            ],
          },
          artifact({ command: 'create', content: 'price: x, x' }),
          artifact({ command: 'update', old_str: 'x', new_str: '$& 5' }),
          {
            sender: 'assistant',
            text: '<antThinking>Why</antThinking><antArtifact title="T" language="py">\nrun()\n</antArtifact>',
          },
        ]),
        claude([{ sender: 'human', text: '' }], { uuid: 'blank' }),
      ],
      'users.json': [],
    });
    expect(report).toMatchObject({ added: 1, empty: 1, skipped: [] });
    expect(said(note)).toEqual([
      'user: ',
      'user: Asked',
      'assistant: Answer',
      'artifact: price: x, x',
      'artifact: price: $& 5, x',
      'assistant: **T**\n\n```py\nrun()\n```',
    ]);
    expect(note.title).toBe('Asked');
    expect(read(vault.root, note.messages[0].attachments[0].path)).toBe('Uploaded');
    expect((await vault.index()).notes).toBe(1);
  });

  test('walks from the current leaf', async () => {
    const message = (uuid, parent_message_uuid, sender) => ({ uuid, parent_message_uuid, sender, text: uuid });
    const tree = [
      message('q', '00000000-0000-4000-8000-000000000000', 'human'),
      message('a1', 'q', 'assistant'),
      message('a2', 'q', 'assistant'),
    ];
    const { note } = await imported({ 'a.json': claude(tree, { current_leaf_message_uuid: 'a1' }) });
    expect(said(note)).toEqual(['user: q', 'assistant: a1']);
    expect(said(note.branches[0])).toEqual(['assistant: a2']);
  });

  test('a manifest is explained', async () => {
    const folder = sources({ 'manifest.json': { data_files: [{ export_url: 'https://example.com/a.zip' }] } });
    await expect((await vaultWith({})).import([folder])).rejects.toMatchObject({
      code: 'nothing-imported',
      message: expect.stringContaining('download the zips'),
    });
  });
});

test('AI Studio: the file name is the title, thoughts are reasoning, and no date is invented', async () => {
  const chunks = [
    { role: 'user', inlineImage: { mimeType: 'image/png', data: 'AAEC' } },
    { role: 'user', text: 'Sum', driveDocument: { id: 'd' } },
    { role: 'model', isThought: true, text: 'Think', parts: [{ text: 'Think', thought: true }] },
    { role: 'model', executableCode: { code: '2+2' } },
    { role: 'model', codeExecutionResult: { output: '4' } },
    { role: 'model', text: 'Four', parts: [{ text: 'Fo' }, { text: 'ur' }] },
  ];
  const { note } = await imported({
    'My sums': {
      chunkedPrompt: { chunks, pendingInputs: [{ role: 'user', text: 'Draft' }] },
      systemInstruction: { text: 'Be exact' },
    },
  });
  expect(said(note)).toEqual(['instructions: Be exact', 'user: ', 'user: Sum', 'code_execution: 4', 'assistant: Four']);
  expect(note.messages[3].reasoning).toBe('Think');
  expect(note).toMatchObject({
    title: 'My sums',
    path: expect.stringContaining('/undated/'),
    frontmatter: { created: null, updated: null },
  });
});

test("the manual's example of the generic format imports", async () => {
  const example = /```json\n(.*?)```/s.exec(read(PROJECT, 'docs/importing.md'))[1];
  expect(said((await imported({ 'a.json': example })).note)).toEqual([
    'user: Rotate the logs',
    'shell: ok',
    'assistant: Done.',
  ]);
});

test('AI Studio chats of one name that open with an image stay apart', async () => {
  const prompt = (text) => ({
    chunkedPrompt: {
      chunks: [
        { role: 'user', driveImage: { id: 'i' } },
        { role: 'user', text },
      ],
    },
  });
  expect((await imported({ 'a/Untitled': prompt('One'), 'b/Untitled': prompt('Two') })).report.added).toBe(2);
});
