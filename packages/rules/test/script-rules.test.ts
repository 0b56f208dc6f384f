import { loadExample } from '@runyard/testkit/examples';
import { describe, expect, it } from 'vitest';

/** The text at which each diagnostic points. */
function pointedAt(script, name = 'main.py') {
  const args = name === 'main.py' ? ', args: ["${{ outputs.o.location }}"]' : '';
  const job = `spark: { entryPoint: ${name}${args} }\noutputs:\n  o: { table: gold.o, partitionBy: [day] }`;
  const { diagnostics } = loadExample({ job, files: { [name]: script } });
  return diagnostics.map(({ rule, sourceLine, column }) => `${rule} ${/[\w.]+/.exec(sourceLine.slice(column - 1))[0]}`);
}

describe('a partition value that changes when it is computed again', () => {
  it.each([
    ['df.withColumn("day", F.to_date(F.current_timestamp()))', 'current_timestamp'],
    ["df.select('a', F.date_format(\n  F.current_date(), 'yyyy').alias('DAY'))", 'current_date'],
    ['today = date.today()\nday = today.isoformat()\ndf.withColumn("day", F.lit(day))', 'today'],
    ['@udf\ndef pick():\n    return random.randint(0, 9)\n\ndf.withColumn("day", pick())', 'random.randint'],
    ['df.withColumn("run", lit(str(uuid.uuid4()))).write.mode("append").partitionBy("run").parquet(p)', 'uuid4'],
    ['spark.sql("""\n  SELECT a, to_date(now()) AS day FROM t""")', 'now'],
  ])('is found in %j', (script, call) => {
    expect(pointedAt(script)).toEqual([`unstable-partition ${call}`]);
  });

  it('is found in a query, and can be silenced there', () => {
    const query = "SELECT\n  a,\n  date_format(CURRENT_TIMESTAMP, 'yyyy-MM-dd') as `day`\nFROM t";
    expect(pointedAt(query, 'q.sql')).toEqual(['unstable-partition CURRENT_TIMESTAMP']);
    expect(
      pointedAt(query.replace('`\n', '` -- runyard-ignore unstable-partition: a log of loads\n'), 'q.sql'),
    ).toEqual([]);
  });

  it.each([
    'df.withColumn("loaded_at", current_timestamp()).withColumn("day", to_date("seen"))',
    'df.select(current_timestamp().alias("loaded_at"), col("seen").alias("day"))',
    'df.withColumn("day", (F.rand() * 10).cast("int")).withColumn("at", F.now())',
    'df.withColumn("day", F.expr("uuid()")).withColumn("at", F.unix_timestamp())',
    'started = time.time()\ndf.withColumn("day", F.unix_timestamp("seen"))',
    '# df.withColumn("day", current_date())\ndf.withColumn("day", lit(args.day))',
    'random.seed(7)\ndf.withColumn("day", lit(random.choice(DAYS)))',
    'day = args.day or date.today()\ndf.withColumn("day", lit(day))',
    'rows = df.withColumn("at", current_timestamp())\nrows.withColumn("day", rows.seen)',
    'df.withColumn("at", current_date()).withColumn("n", count("*").over(Window.partitionBy("at")))',
  ])('is not suspected in %j', (script) => {
    expect(pointedAt(script)).toEqual([]);
  });

  it('is not suspected of a query that only filters by the clock', () => {
    const query = 'WITH r AS (SELECT * FROM t WHERE seen < now())\nSELECT to_date(seen) AS day, now() AS at FROM r';
    expect(pointedAt(query, 'q.sql')).toEqual([]);
  });
});
