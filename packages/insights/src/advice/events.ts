// The parts of Spark's listener events that advice draws on, under the names that Spark writes.

export interface PlanInfo {
  nodeName: string;
  simpleString: string;
  children: PlanInfo[];
  metrics: { name: string; accumulatorId: number }[];
}

export interface TaskEnd {
  Event: 'SparkListenerTaskEnd';
  'Stage ID': number;
  'Task End Reason': { Reason: string };
  'Task Info': { 'Executor ID': string };
  'Task Executor Metrics'?: { JVMHeapMemory?: number };
  'Task Metrics'?: {
    'Executor Run Time': number;
    /** In nanoseconds. The other times are in milliseconds. */
    'Executor CPU Time': number;
    'JVM GC Time': number;
    'Disk Bytes Spilled': number;
    'Shuffle Read Metrics': {
      'Fetch Wait Time': number;
      'Remote Bytes Read': number;
      'Local Bytes Read': number;
      'Total Records Read': number;
    };
    /** Its time is in nanoseconds. */
    'Shuffle Write Metrics': { 'Shuffle Write Time': number };
    'Input Metrics': { 'Records Read': number };
  };
}

export type SparkEvent =
  | TaskEnd
  | { Event: 'SparkListenerApplicationStart' | 'SparkListenerApplicationEnd'; Timestamp: number }
  | { Event: 'SparkListenerEnvironmentUpdate'; 'Spark Properties': Record<string, string> }
  | {
      Event: 'SparkListenerExecutorAdded';
      Timestamp: number;
      'Executor ID': string;
      'Executor Info': { 'Total Cores': number };
    }
  | { Event: 'SparkListenerExecutorRemoved'; Timestamp: number; 'Executor ID': string }
  | {
      Event: 'SparkListenerStageCompleted';
      'Stage Info': {
        'Stage ID': number;
        'Stage Name': string;
        'Completion Time'?: number;
        Accumulables: { ID: number; Value?: string | number }[];
      };
    }
  | {
      Event:
        | 'org.apache.spark.sql.execution.ui.SparkListenerSQLExecutionStart'
        | 'org.apache.spark.sql.execution.ui.SparkListenerSQLAdaptiveExecutionUpdate';
      executionId: number;
      sparkPlanInfo: PlanInfo;
    }
  | { Event: 'org.apache.spark.sql.execution.ui.SparkListenerSQLExecutionEnd'; executionId: number }
  | { Event: 'org.apache.spark.sql.execution.ui.SparkListenerDriverAccumUpdates'; accumUpdates: [number, number][] };
