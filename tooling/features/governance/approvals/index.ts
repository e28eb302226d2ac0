export { type Caller, type Choice, decisionFor } from './caller.js';
export { trustableDevices } from './devices.js';
export { passGate } from './gate.js';
export { type Approval, settlePending } from './ledger.js';
export { cancelApproval, decideApproval, listApprovals, showApproval } from './operations.js';
export { type Request as ApprovalRequest, STATES } from './request.js';
export { waitForApproval } from './wait.js';
