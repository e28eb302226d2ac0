// A bundle of its own, since few notes need it.
export { default as temml } from 'temml';
