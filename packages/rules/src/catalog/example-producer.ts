/** For the examples of rules that need two jobs: the first of them, and the line that ends it. */
export function exampleProducer(cron = '@daily', partition = 'dt: "${{ run.date }}"'): string {
  return `
name: status
schedule: "${cron}"
spark: { args: ["\${{ outputs.status.location }}"] }
outputs:
  status:
    table: gold.status
    partition: { ${partition} }
---`;
}
