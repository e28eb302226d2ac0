// The areas of tooling/features/, from the top floor down. An area imports only from lower floors.
module.exports = [
  ['site', 'device'],
  ['automation'],
  ['memory'],
  ['federation', 'skills'],
  ['governance', 'import'],
  ['sync', 'search', 'reports'],
  ['notes', 'models'],
];
