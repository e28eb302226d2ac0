export { findToken, TOKEN_ROLES, type Token } from './tokens.js';
