/** Whether the same request could succeed later. */
export const isWorthRetrying = (status: number): boolean => status >= 500 || status === 429 || status === 408;
