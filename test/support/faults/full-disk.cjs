// For systems that allow no mount. While the vault holds `.filler`, what is written to its files goes to /dev/full.
const fs = require('node:fs');

const vault = process.env.V;
const { writeFileSync } = fs;

fs.writeFileSync = (file, content, options) => {
  if (!String(file).startsWith(vault) || !fs.existsSync(`${vault}/.filler`))
    return writeFileSync(file, content, options);
  // A full disk still makes the empty file.
  writeFileSync(file, '', options);
  writeFileSync('/dev/full', content);
};
