// Renews mermaid-notices.txt from the full package, which is too large to install for every build.
import { execSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { joinNotices, MERMAID_NOTICES, mermaidVersion, noticesOf } from './licenses.mjs';

const cwd = fs.mkdtempSync(path.join(os.tmpdir(), 'mermaid-'));
fs.writeFileSync(path.join(cwd, 'package.json'), JSON.stringify({ dependencies: { mermaid: mermaidVersion() } }));
execSync('npm install --ignore-scripts --no-audit --no-fund', { cwd, stdio: 'inherit' });
const { packages } = JSON.parse(fs.readFileSync(path.join(cwd, 'package-lock.json'), 'utf8'));
const folders = Object.keys(packages).filter((folder) => folder !== '' && !folder.includes('@types/'));
const notices = joinNotices(noticesOf(folders.map((folder) => path.join(cwd, folder))));
fs.writeFileSync(MERMAID_NOTICES, notices.replaceAll('\r\n', '\n'));
fs.rmSync(cwd, { recursive: true });
