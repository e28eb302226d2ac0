import fs from 'node:fs';
import path from 'node:path';

export function findChromium() {
  const names = ['chromium', 'chromium-browser', 'google-chrome', 'chrome.exe'];
  const onPath = (process.env.PATH ?? '')
    .split(path.delimiter)
    .flatMap((folder) => names.map((name) => path.join(folder, name)));
  return (process.env.CAIRN_CHROMIUM ? [process.env.CAIRN_CHROMIUM] : onPath).find((file) => fs.existsSync(file));
}

export async function launchChromium() {
  const { chromium } = await import('playwright-core');
  return chromium.launch({ executablePath: findChromium(), args: ['--disable-gpu', '--disable-quic'] });
}
