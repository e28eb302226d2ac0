export { reviewTrust, type TrustItem, type TrustReport } from './trust.js';
