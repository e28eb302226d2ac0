export { createToken, findToken, listTokens, revokeToken, TOKEN_ROLES, type Token } from './tokens.js';
