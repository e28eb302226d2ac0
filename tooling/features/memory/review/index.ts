export { type Candidate, type Review, review, type Settled, settleCandidate } from './review.js';
