// A stand-in for a model's API, on loopback, in the wire formats of Anthropic and OpenAI.
import { once } from 'node:events';
import http from 'node:http';
import { json } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';

/** Each group of words is one direction, so that texts can be near with no word in common. */
const MEANINGS = [/\b(?:car|automobile|vehicle)/i, /\b(?:dog|puppy|hound)/i, /\b(?:money|invoice|payment)/i];

const FORMATS = {
  '/v1/messages': ({ model }, text) => ({
    id: 'msg_1',
    type: 'message',
    role: 'assistant',
    model,
    content: [{ type: 'text', text }],
    stop_reason: 'end_turn',
    stop_sequence: null,
    usage: { input_tokens: 100, output_tokens: 20 },
  }),
  '/v1/chat/completions': ({ model }, text) => ({
    id: 'chatcmpl-1',
    object: 'chat.completion',
    created: 1,
    model,
    choices: [{ index: 0, message: { role: 'assistant', content: text }, finish_reason: 'stop' }],
    usage: { prompt_tokens: 100, completion_tokens: 20, total_tokens: 120 },
  }),
  '/v1/embeddings': ({ model, input }) => ({
    object: 'list',
    model,
    data: input.map((text, index) => ({
      object: 'embedding',
      index,
      embedding: [...MEANINGS.map((words) => +words.test(text)), 0.05],
    })),
    usage: { prompt_tokens: input.length, total_tokens: input.length },
  }),
};

/** An answer of `{ calls: [[name, input]] }`, as OpenAI's API gives it, or Anthropic's. */
function withCalls(path, body, calls) {
  const answer = FORMATS[path](body, '');
  const ids = calls.map((_, at) => `call_${body.messages.length}_${at}`);
  if (answer.content)
    return {
      ...answer,
      stop_reason: 'tool_use',
      content: calls.map(([name, input], at) => ({ type: 'tool_use', id: ids[at], name, input })),
    };
  answer.choices[0].message.tool_calls = calls.map(([name, input], index) => ({
    index,
    id: ids[index],
    type: 'function',
    function: { name, arguments: typeof input === 'string' ? input : JSON.stringify(input) },
  }));
  return answer;
}

/** `answer` gives a text, tool calls or JSON for a request. `failures` are used up first: a status, `hang`, `{ wait }` or `{ redirect }`. */
export async function modelServer(answer = () => 'ready') {
  const state = { requests: [], failures: [], answer, url: '' };
  const server = http.createServer(async (request, response) => {
    const body = await json(request);
    state.requests.push({ path: request.url, headers: request.headers, body, text: JSON.stringify(body) });
    const send = (status, value, headers) =>
      response.writeHead(status, { 'content-type': 'application/json', ...headers }).end(JSON.stringify(value));
    const failure = state.failures.shift();
    if (failure === 'hang') return;
    if (failure?.redirect) return send(307, {}, { location: failure.redirect });
    if (failure?.wait) return send(429, { error: { message: 'Later' } }, { 'retry-after': String(failure.wait) });
    if (/REFUSED/.test(body.input)) return send(400, { error: { message: 'Too long' } });
    if (failure) {
      const error = {
        type: failure === 429 ? 'rate_limit_error' : 'api_error',
        message: `Refused ${request.headers['x-api-key'] ?? ''}`,
      };
      return send(failure, request.url === '/v1/messages' ? { type: 'error', error } : { error }, {
        'retry-after': '0',
      });
    }
    const said = await state.answer(body);
    const whole = said.calls
      ? withCalls(request.url, body, said.calls)
      : FORMATS[request.url](body, typeof said === 'string' ? said : JSON.stringify(said));
    if (!body.stream) return send(200, whole);
    const chunk = { ...whole, choices: whole.choices.map(({ message: delta, ...choice }) => ({ ...choice, delta })) };
    response
      .writeHead(200, { 'content-type': 'text/event-stream' })
      .end(`data: ${JSON.stringify(chunk)}\n\ndata: [DONE]\n\n`);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  state.url = `http://127.0.0.1:${server.address().port}/v1`;
  return state;
}
