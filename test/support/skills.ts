export const skillText = (name, more = '', body = 'Do it well.') =>
  `---\nname: ${name}\ndescription: Use it for ${name}.\n${more}---\n\n${body}\n`;
