export { type Checkup, examined, examineVault } from './doctor.js';
