/** A refusal, with the status and wording that GitHub gives it. */
export class ApiError extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly errors?: object[],
    readonly headers: Record<string, string> = {},
  ) {
    super(message);
  }
}

export function invalid(resource: string, message: string, field?: string): ApiError {
  return new ApiError(422, 'Validation Failed', [{ resource, code: 'custom', field, message }]);
}

export function found<T>(value: T | null | undefined): T {
  if (value === null || value === undefined) throw new ApiError(404, 'Not Found');
  return value;
}
