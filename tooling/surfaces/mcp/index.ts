export { answerOverHttp } from './over-http.js';
export { serveOverStdio } from './stdio.js';
