/** A refusal as AWS gives it. Like the SDK's errors, it has its code for a name. */
export class ServiceError extends Error {
  readonly code: string;
  readonly status: number;

  constructor(code: string, status: number, message: string) {
    super(message);
    this.name = code;
    this.code = code;
    this.status = status;
  }
}

export const invalid = (message: string): ServiceError => new ServiceError('ValidationException', 400, message);

export const notFound = (message: string): ServiceError => new ServiceError('ResourceNotFoundException', 404, message);
