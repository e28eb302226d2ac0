export { importFiles } from './import.js';
