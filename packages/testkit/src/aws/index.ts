export { ACCOUNT, REGION, type Call } from './calls.ts';
export { startFront } from './front.ts';
export { jsonResponse, type Request, type Response } from './http.ts';
