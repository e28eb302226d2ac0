export { showRoom } from './rooms.js';
