export { startUpkeep, type Upkeep, type UpkeepOptions } from './upkeep.js';
