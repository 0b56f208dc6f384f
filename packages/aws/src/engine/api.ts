import type * as sdk from '@aws-sdk/client-emr-serverless';

/** The calls that Runyard makes to EMR Serverless, each with its request and its response. */
export interface EmrApi {
  ListApplications: [sdk.ListApplicationsRequest, sdk.ListApplicationsResponse];
  GetApplication: [sdk.GetApplicationRequest, sdk.GetApplicationResponse];
  CreateApplication: [sdk.CreateApplicationRequest, sdk.CreateApplicationResponse];
  UpdateApplication: [sdk.UpdateApplicationRequest, sdk.UpdateApplicationResponse];
  StartApplication: [sdk.StartApplicationRequest, sdk.StartApplicationResponse];
  StopApplication: [sdk.StopApplicationRequest, sdk.StopApplicationResponse];
  DeleteApplication: [sdk.DeleteApplicationRequest, sdk.DeleteApplicationResponse];
  TagResource: [sdk.TagResourceRequest, sdk.TagResourceResponse];
  UntagResource: [sdk.UntagResourceRequest, sdk.UntagResourceResponse];
  StartJobRun: [sdk.StartJobRunRequest, sdk.StartJobRunResponse];
  GetJobRun: [sdk.GetJobRunRequest, sdk.GetJobRunResponse];
  ListJobRuns: [sdk.ListJobRunsRequest, sdk.ListJobRunsResponse];
  CancelJobRun: [sdk.CancelJobRunRequest, sdk.CancelJobRunResponse];
  GetDashboardForJobRun: [sdk.GetDashboardForJobRunRequest, sdk.GetDashboardForJobRunResponse];
}

export type EmrAction = keyof EmrApi;

/** Makes one call. It throws an error whose name is the service's code. */
export type EmrCall = (action: EmrAction, input: object) => Promise<unknown>;

export function send<Action extends EmrAction>(
  call: EmrCall,
  action: Action,
  input: EmrApi[Action][0],
): Promise<EmrApi[Action][1]> {
  return call(action, input) as Promise<EmrApi[Action][1]>;
}
