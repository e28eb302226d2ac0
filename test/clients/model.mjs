// A stand-in for four model APIs. It calls one tool once when it is offered, and then answers. Or it follows a script.
import { once } from 'node:events';
import http from 'node:http';
import { text } from 'node:stream/consumers';

export const ANSWER = 'All done here.';
const INPUT = { query: 'lighthouse' };
/** A prompt with this word has the model read README.md with a tool of the client's own. */
export const SHELL_WORD = 'SHELLPLEASE';
const COMMAND = 'cat README.md';
const wantsShell = (body) => JSON.stringify(body).includes(SHELL_WORD);

function usualAnthropicCall(body) {
  const [name, input] = wantsShell(body) ? ['Bash', { command: COMMAND }] : ['mcp__cairn__search', INPUT];
  const history = JSON.stringify(body.messages);
  const offers = (tool) => body.tools?.some((offered) => offered.name === tool);
  // Claude Code shows a tool's schema only once the model has looked it up.
  return history.includes('"toolu_search"')
    ? null
    : offers(name)
      ? { id: 'toolu_search', name, input }
      : offers('ToolSearch') &&
        !history.includes('"toolu_lookup"') && {
          id: 'toolu_lookup',
          name: 'ToolSearch',
          input: { query: `select:${name}`, max_results: 1 },
        };
}

function anthropic(body, step) {
  const call = step ?? usualAnthropicCall(body);
  const usage = { input_tokens: 10, output_tokens: 5 };
  return [
    {
      type: 'message_start',
      message: {
        id: `msg_${JSON.stringify(body.messages).length}`,
        type: 'message',
        role: 'assistant',
        model: body.model,
        content: [],
        usage,
      },
    },
    {
      type: 'content_block_start',
      index: 0,
      content_block: call ? { type: 'tool_use', ...call, input: {} } : { type: 'text', text: '' },
    },
    {
      type: 'content_block_delta',
      index: 0,
      delta: call
        ? { type: 'input_json_delta', partial_json: JSON.stringify(call.input) }
        : { type: 'text_delta', text: ANSWER },
    },
    { type: 'content_block_stop', index: 0 },
    { type: 'message_delta', delta: { stop_reason: call ? 'tool_use' : 'end_turn' }, usage },
    { type: 'message_stop' },
  ];
}

function usualResponsesItem(body) {
  const calls =
    JSON.stringify(body.tools ?? []).includes('mcp__cairn') &&
    !body.input.some(({ type }) => type === 'function_call_output');
  return calls
    ? {
        type: 'function_call',
        call_id: 'call_1',
        ...(wantsShell(body)
          ? { name: 'exec_command', arguments: JSON.stringify({ cmd: COMMAND }) }
          : { namespace: 'mcp__cairn', name: 'search', arguments: JSON.stringify(INPUT) }),
      }
    : { type: 'message', role: 'assistant', id: 'msg_1', content: [{ type: 'output_text', text: ANSWER }] };
}

/** A tool whose input is free text, such as code mode's `exec`, is a custom one. */
function scriptedItem({ id, name, input }) {
  return typeof input === 'string'
    ? { type: 'custom_tool_call', call_id: id, name, input }
    : { type: 'function_call', call_id: id, name, arguments: JSON.stringify(input) };
}

function responses(body, step) {
  const item = step ? scriptedItem(step) : usualResponsesItem(body);
  return [
    { type: 'response.created', response: { id: 'resp_1' } },
    { type: 'response.output_item.done', item },
    {
      type: 'response.completed',
      response: { id: 'resp_1', usage: { input_tokens: 10, output_tokens: 5, total_tokens: 15 } },
    },
  ];
}

function gemini(body) {
  const calls =
    JSON.stringify(body.tools ?? []).includes('mcp_cairn_search') &&
    !JSON.stringify(body.contents).includes('"functionResponse"');
  const functionCall = wantsShell(body)
    ? { name: 'read_file', args: { file_path: 'README.md' } }
    : { name: 'mcp_cairn_search', args: INPUT };
  const parts = [calls ? { functionCall } : { text: ANSWER }];
  return [
    {
      candidates: [{ content: { role: 'model', parts }, finishReason: 'STOP' }],
      usageMetadata: { promptTokenCount: 10, candidatesTokenCount: 5, totalTokenCount: 15 },
    },
  ];
}

function chat(body) {
  const calls =
    JSON.stringify(body.tools ?? []).includes('cairn_search') && !body.messages.some(({ role }) => role === 'tool');
  const call = {
    index: 0,
    id: 'call_1',
    type: 'function',
    function: wantsShell(body)
      ? { name: 'bash', arguments: JSON.stringify({ command: COMMAND, description: 'Read' }) }
      : { name: 'cairn_search', arguments: JSON.stringify(INPUT) },
  };
  return [
    {
      id: 'c1',
      choices: [{ index: 0, delta: { role: 'assistant', ...(calls ? { tool_calls: [call] } : { content: ANSWER }) } }],
    },
    {
      id: 'c1',
      choices: [{ index: 0, delta: {}, finish_reason: calls ? 'tool_calls' : 'stop' }],
      usage: { prompt_tokens: 10, completion_tokens: 5 },
    },
  ];
}

const APIS = [
  [/\/v1\/messages(?:\?|$)/, anthropic],
  [/\/v1\/responses$/, responses],
  [/:streamGenerateContent/, gemini],
  [/\/chat\/completions$/, chat],
];

/** Steps of a script, beside tool calls: the model never answers, or says that the person's allowance is spent. */
export const STALL = 'stall';
export const LIMIT = 'limit';
const LIMIT_ERROR = {
  type: 'error',
  error: { type: 'usage_limit_reached', message: 'The usage limit has been reached' },
};

/** Each request that offers tools takes the next step of `script`, which is for Claude Code and Codex. */
export async function startModel(script = []) {
  const requests = [];
  const steps = [...script];
  const server = http.createServer(async (request, response) => {
    const body = await text(request);
    const api = APIS.find(([pattern]) => pattern.test(request.url))?.[1];
    if (!api || request.method !== 'POST') return response.writeHead(404).end('{}');
    requests.push(body);
    const step = /"tools":\[\{/.test(body) ? steps.shift() : undefined;
    if (step === STALL) return server.emit(STALL);
    if (step === LIMIT)
      return response
        .writeHead(429, { 'content-type': 'application/json', 'x-should-retry': 'false' })
        .end(JSON.stringify(LIMIT_ERROR));
    response.writeHead(200, { 'content-type': 'text/event-stream' });
    for (const event of api(JSON.parse(body), step && { id: `call_${steps.length}`, ...step }))
      response.write(`${event.type ? `event: ${event.type}\n` : ''}data: ${JSON.stringify(event)}\n\n`);
    response.end(api === chat ? 'data: [DONE]\n\n' : '');
  });
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  return { requests, stalled: once(server, STALL), url: `http://127.0.0.1:${server.address().port}` };
}
