/** The worker sizes that `spark.driver` and `spark.executor` may name. */
export const PROFILES: Record<'driver' | 'executor', Record<string, { cores: number; memory: string }>> = {
  driver: {
    general: { cores: 4, memory: '16g' },
    // With its overhead, 54g fills the 60 GB that a worker of 8 vCPUs can have.
    metadata: { cores: 8, memory: '54g' },
  },
  executor: {
    compute: { cores: 16, memory: '32g' },
    general: { cores: 16, memory: '64g' },
    memory: { cores: 16, memory: '108g' },
  },
};
