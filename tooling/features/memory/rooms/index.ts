export { type CreatedLocus, createLocus } from './locus.js';
export { type Assignment, assignRoom, createRoom, listRooms, showRoom } from './rooms.js';
