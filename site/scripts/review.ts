// Settles candidates with one key, and without leaving the page. Without this script the forms do the same.
import { BASE } from './dom.js';

const DONE: Record<string, string> = { keep: 'Kept', drop: 'Dropped', both: 'Kept with the earlier one' };

const holder = document.querySelector('[data-widget="review"]') as HTMLElement;
const status = holder.querySelector('[role="status"]') as HTMLElement;
const cards = (): HTMLElement[] => [...holder.querySelectorAll<HTMLElement>('.candidate')];

async function settle(card: HTMLElement, form: HTMLFormElement, choice: HTMLButtonElement): Promise<void> {
  const text = form.querySelector('textarea')?.value;
  const response = await fetch(`${BASE}api/v1/review/${encodeURIComponent(card.dataset.id ?? '')}`, {
    method: 'POST',
    headers: { 'Content-Type': 'application/json' },
    body: JSON.stringify({ action: choice.value, text }),
  });
  // The form's own address answers with the page that asks for a token.
  if (response.status === 401 || (response.status === 403 && (await codeOf(response)) === 'forbidden'))
    return form.submit();
  if (!response.ok && response.status !== 404) return say((await response.json()).error.message, true);

  const all = cards();
  const next = all[all.indexOf(card) + 1] ?? all[all.indexOf(card) - 1];
  const wording = text ?? card.querySelector('blockquote')?.textContent;
  say(response.ok ? `${DONE[choice.value]}: ${wording}` : 'That one had been settled already.');
  const hadFocus = card.contains(document.activeElement) || document.activeElement === document.body;
  card.closest('li')?.remove();
  if (!next) location.reload();
  else if (hadFocus) next.focus();
}

async function codeOf(response: Response): Promise<string> {
  return (await response.clone().json()).error.code;
}

function say(message: string, isError = false): void {
  status.textContent = message;
  status.classList.toggle('failed', isError);
}

function edit(card: HTMLElement, isOpen: boolean): void {
  (card.querySelector('details') as HTMLDetailsElement).open = isOpen;
  const field = card.querySelector('textarea') as HTMLTextAreaElement;
  field.selectionStart = field.value.length;
  (isOpen ? field : card).focus();
}

const press = (card: HTMLElement, selector: string): void => card.querySelector<HTMLElement>(selector)?.click();

const KEYS: Record<string, (card: HTMLElement) => void> = {
  // With the editor open, the wording in it is the one that is meant.
  k: (card) => press(card, card.querySelector('details[open]') ? 'details button' : '[value="keep"]'),
  d: (card) => press(card, '[value="drop"]'),
  b: (card) => press(card, '[value="both"]'),
  e: (card) => edit(card, true),
  arrowdown: (card) => cards()[cards().indexOf(card) + 1]?.focus(),
  arrowup: (card) => cards()[cards().indexOf(card) - 1]?.focus(),
};
const KEYS_WHILE_EDITING: typeof KEYS = {
  enter: (card) => press(card, 'details button'),
  escape: (card) => edit(card, false),
};

// The keys work only while a candidate has the focus, so that they never take a screen reader's own.
holder.addEventListener('keydown', (event) => {
  const card = (event.target as Element).closest<HTMLElement>('.candidate');
  const act = (event.target instanceof HTMLTextAreaElement ? KEYS_WHILE_EDITING : KEYS)[event.key.toLowerCase()];
  if (!card || !act || event.ctrlKey || event.metaKey || event.altKey || event.shiftKey || event.isComposing) return;
  event.preventDefault();
  // A key that is held down must not settle what nobody has read.
  if (!event.repeat || event.key.startsWith('Arrow')) act(card);
});

holder.addEventListener('submit', (event) => {
  event.preventDefault();
  const form = event.target as HTMLFormElement;
  const card = form.closest('.candidate') as HTMLElement;
  if (card.ariaBusy === 'true') return;
  card.ariaBusy = 'true';
  void settle(card, form, event.submitter as HTMLButtonElement)
    .catch(() => say('Cairn did not answer. Is `cairn serve` still running?', true))
    .finally(() => card.removeAttribute('aria-busy'));
});

for (const card of cards()) card.tabIndex = 0;
holder.querySelector('#review-keys')?.removeAttribute('hidden');
cards()[0]?.setAttribute('aria-describedby', 'review-keys');
if (document.activeElement === document.body) cards()[0]?.focus({ preventScroll: true });
