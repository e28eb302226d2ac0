// Runs before the first paint, so that a chosen theme never flashes.
const root = document.documentElement;
root.classList.add('scripted');

function remember(action: () => void): void {
  try {
    action();
  } catch {
    // Storage may be switched off. The choice then lasts for this page.
  }
}

remember(() => {
  root.dataset.theme = localStorage.getItem('cairn-theme') ?? '';
});

document.addEventListener('click', ({ target }) => {
  if (!(target instanceof Element && target.closest('[data-switch-theme]'))) return;
  const [usual, other] = matchMedia('(prefers-color-scheme: dark)').matches ? ['dark', 'light'] : ['light', 'dark'];
  const theme = (root.dataset.theme || usual) === usual ? (other ?? '') : '';
  root.dataset.theme = theme;
  remember(() => localStorage.setItem('cairn-theme', theme));
  document.dispatchEvent(new Event('themechange'));
});

export {};
