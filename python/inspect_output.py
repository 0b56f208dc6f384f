"""Counts and checks the rows of an attempt's outputs, for Runyard.

It takes a plan as one JSON argument and writes a small JSON report. It decides nothing: the
reconciler reads the report. It never writes into an output's location. The report holds no value
from a row: a copy that does goes beside each output that has bad rows. Runs on Python 3.7 and later.
"""

from __future__ import annotations

import json
import re
import sys
from functools import reduce
from operator import and_, or_
from typing import Any, Dict

from pyspark.sql import Column, DataFrame, SparkSession
from pyspark.sql import functions as F
from pyspark.sql.types import ArrayType, DataType, MapType, StringType, StructField, StructType

Json = Dict[str, Any]

SAMPLES = 5
MAX_TEXT = 500
MALFORMED = "_runyard_malformed"
COUNT = "_runyard_count"


def main(plan: Json) -> None:
    spark = (
        SparkSession.builder.appName("runyard-inspect-output")
        # The report names partitions by their folders' text, so 07 must not become 7.
        .config("spark.sql.sources.partitionColumnTypeInference.enabled", "false")
        # With pruning, a line's unused fields are not parsed, and so never found malformed.
        .config("spark.sql.csv.parser.columnPruning.enabled", "false")
        # The application's own settings must not hide a bad file, or a column in another case.
        .config("spark.sql.files.ignoreCorruptFiles", "false")
        .config("spark.sql.files.ignoreMissingFiles", "false")
        .config("spark.sql.caseSensitive", "false")
        .getOrCreate()
    )
    outputs = {}
    for output in plan["outputs"]:
        found = inspect(spark, output)
        outputs[output["name"]] = without_rows(found, output)
        if outputs[output["name"]] != found:
            write_samples(spark, output, found)
    write_report(spark, plan["report"], outputs)
    spark.stop()


def inspect(spark: SparkSession, output: Json) -> Json:
    report: Json = {}
    try:
        frame = READERS[output["format"]](spark, output, report)
        report["rows"] = examine(frame, output)
    except Exception as error:  # Spark's errors share no base class across its versions.
        report["error"] = summary(error)
    return report


# Each reader returns the rows, and notes in the report which columns the files have.


def read_parquet(spark: SparkSession, output: Json, report: Json) -> DataFrame:
    return spark.read.parquet(pattern_of(output))


def read_orc(spark: SparkSession, output: Json, report: Json) -> DataFrame:
    frame = spark.read.option("mergeSchema", "true").orc(pattern_of(output))
    report["columns"] = [{"name": field.name, "type": field.dataType.simpleString().lower()} for field in frame.schema]
    return frame


def read_csv(spark: SparkSession, output: Json, report: Json) -> DataFrame:
    csv = output["csv"]
    # Without a declared quote the table's readers know none, so none is understood here either.
    options = {"header": csv["header"], "sep": csv["sep"], "quote": csv.get("quote", "")}
    if csv["header"]:
        names = spark.read.options(recursiveFileLookup=True, **options).csv(pattern_of(output)).columns
        report["columns"] = [{"name": name} for name in names]
    declared = declared_schema(spark, output)
    frame = read_leniently(spark, output, declared, {"enforceSchema": not csv["header"], **options})
    if csv["header"]:
        return frame
    # A header that was not declared parses as a row when every column is text.
    is_header = reduce(and_, [F.lower(column(name).cast("string")) == name for name in declared.names])
    line = F.concat_ws(csv["sep"], *[column(name).cast("string") for name in declared.names])
    return frame.withColumn(MALFORMED, F.coalesce(F.col(MALFORMED), F.when(is_header, line)))


def read_json(spark: SparkSession, output: Json, report: Json) -> DataFrame:
    found = spark.read.option("columnNameOfCorruptRecord", MALFORMED).json(pattern_of(output)).schema
    report["columns"] = [{"name": name} for name in found.names if name != MALFORMED]
    return read_leniently(spark, output, respelled(declared_schema(spark, output), found), {})


READERS = {"parquet": read_parquet, "orc": read_orc, "csv": read_csv, "json": read_json}


def read_leniently(spark: SparkSession, output: Json, schema: StructType, options: Json) -> DataFrame:
    """Keeps each line that does not parse, in the column MALFORMED."""
    return (
        spark.read.format(output["format"])
        .schema(StructType([*schema.fields, StructField(MALFORMED, StringType())]))
        .options(mode="PERMISSIVE", columnNameOfCorruptRecord=MALFORMED, **options)
        .load(pattern_of(output))
    )


def declared_schema(spark: SparkSession, output: Json) -> StructType:
    casts = [F.lit(None).cast(spark_type(each["type"])).alias(each["name"]) for each in output["columns"]]
    return spark.range(0).select(*casts).schema


def respelled(declared: Any, found: DataType | None) -> Any:
    """The declared type with its field names as the files spell them, since Spark matches JSON keys by case."""
    if isinstance(declared, StructType) and isinstance(found, StructType):
        by_name = {field.name.lower(): field for field in found}
        pairs = [(field, by_name.get(field.name, field)) for field in declared]
        return StructType([StructField(twin.name, respelled(field.dataType, twin.dataType)) for field, twin in pairs])
    if isinstance(declared, ArrayType) and isinstance(found, ArrayType):
        return ArrayType(respelled(declared.elementType, found.elementType))
    if isinstance(declared, MapType) and isinstance(found, StructType) and found.fields:
        return MapType(declared.keyType, respelled(declared.valueType, found.fields[0].dataType))
    return declared


def examine(frame: DataFrame, output: Json) -> Json:
    keys = [column(key["name"]) for key in output["partitionBy"]]
    is_text = MALFORMED in frame.columns
    # Spark parses only the fields that a query uses, so this one uses them all.
    used = [F.count(column(name)) for name in frame.columns] if is_text else []
    counts = frame.groupBy(*keys).agg(F.count(F.lit(1)).alias(COUNT), *used).collect()
    partitions = [{"values": list(row[: len(keys)]), "rows": row[COUNT]} for row in counts]

    malformed = sum(row[len(keys) + 1 + frame.columns.index(MALFORMED)] for row in counts) if is_text else 0
    if malformed:
        lines = [row[MALFORMED] for row in frame.where(F.col(MALFORMED).isNotNull()).take(2)]
        samples = [json.dumps(line[:MAX_TEXT], ensure_ascii=False) for line in lines]
        return {"partitions": partitions, "malformed": {"count": malformed, "samples": samples}, "checks": []}

    table = as_readers_see_it(frame.drop(MALFORMED), output)
    checks = [run_check(table, check) for check in output["checks"]]
    return {"partitions": partitions, "malformed": {"count": 0, "samples": []}, "checks": checks}


def as_readers_see_it(frame: DataFrame, output: Json) -> DataFrame:
    for key in output["fixed"]:
        frame = frame.withColumn(key["name"], F.lit(key["value"]).cast(spark_type(key["type"])))
    for key in output["partitionBy"]:
        frame = frame.withColumn(key["name"], column(key["name"]).cast(spark_type(key["type"])))
    return frame


def run_check(table: DataFrame, check: Json) -> Json | None:
    try:
        if check["kind"] == "notNull":
            return offenders(table.where(reduce(or_, [column(name).isNull() for name in check["columns"]])))
        if check["kind"] == "where":
            return offenders(table.where(~F.expr(check["condition"]).eqNullSafe(True)))
        if check["kind"] == "unique":
            return repeated_keys(table, check["columns"])
    except Exception as error:
        return {"error": summary(error)}
    return None


def offenders(rows: DataFrame) -> Json:
    count = rows.count()
    return {"count": count, "samples": samples_of(rows) if count else []}


def repeated_keys(table: DataFrame, names: list[str]) -> Json:
    groups = table.groupBy(*[column(name) for name in names]).agg(F.count(F.lit(1)).alias(COUNT))
    repeated = groups.where(F.col(COUNT) > 1)
    count = repeated.agg(F.sum(COUNT)).collect()[0][0] or 0
    worst = repeated.orderBy(F.desc(COUNT)).withColumnRenamed(COUNT, "(rows)")
    return {"count": count, "samples": samples_of(worst) if count else []}


def samples_of(rows: DataFrame) -> list[str]:
    as_json = F.to_json(F.struct("*"), {"ignoreNullFields": "false"})
    texts = [row[0] for row in rows.limit(SAMPLES).select(as_json).collect()]
    return [text if len(text) <= MAX_TEXT else json.dumps(text[:MAX_TEXT] + "…", ensure_ascii=False) for text in texts]


def column(name: str) -> Column:
    return F.col("`" + name.replace("`", "``") + "`")


def spark_type(hive_type: str) -> str:
    return re.sub(r"\b(var)?char\(\d+\)", "string", hive_type)


def pattern_of(output: Json) -> str:
    """Spark takes every path as a glob."""
    return re.sub(r"([\\*?\[\]{}])", r"\\\1", output["location"])


def summary(error: Exception) -> str:
    """The type and message of the root cause, without Java's stack or Spark's plan."""
    text = str(error).strip()
    causes = re.findall(r"^Caused by: (.+)$", text, re.MULTILINE) or re.findall(r"^: (.+)$", text, re.MULTILINE)
    message = causes[-1] if causes else type(error).__name__ + ": " + text.split("\n")[0]
    return re.sub(r"^([a-z]\w*\.)+(?=\w+: )", "", message).rstrip(";. ")[:MAX_TEXT]


def without_rows(found: Json, output: Json) -> Json:
    """What may lie under logs/, where whoever may plan can read it."""
    report: Json = {}
    if "columns" in found:
        report["columns"] = [] if is_row(found["columns"], output) else found["columns"]
    if "error" in found:
        report["error"] = kind_of(found["error"])
    if "rows" in found:
        rows = found["rows"]
        checks = [check and verdict_of(check) for check in rows["checks"]]
        report["rows"] = {
            "partitions": rows["partitions"],
            "malformed": verdict_of(rows["malformed"]),
            "checks": checks,
        }
    return report


def is_row(columns: list[Json], output: Json) -> bool:
    """Where a header is declared and not written, the names that Spark finds are the first row."""
    if output["format"] != "csv":
        return False
    declared = {each["name"] for each in output["columns"]}
    return 2 * sum(each["name"].lower() in declared for each in columns) < len(columns)


def verdict_of(check: Json) -> Json:
    return {"error": kind_of(check["error"])} if "error" in check else {"count": check["count"], "samples": []}


def kind_of(error: str) -> str:
    """An error's type and Spark's class for it. The rest may quote a value."""
    kind = re.match(r"\w+(Exception|Error):( \[[A-Z][A-Z\d_.]*\])?", error)
    return kind.group() + " …" if kind else "…"


def write_samples(spark: SparkSession, output: Json, found: Json) -> None:
    try:
        write_report(spark, output["samples"], {output["name"]: found})
    except Exception as error:  # A role that may not write there still gets its verdict.
        print(f"The sample rows could not be written to {output['samples']}: {summary(error)}", file=sys.stderr)


def write_report(spark: SparkSession, location: str, outputs: Json) -> None:
    """Through Hadoop, which has the job's credentials and knows every scheme that the job does."""
    context: Any = spark.sparkContext
    path = context._jvm.org.apache.hadoop.fs.Path(location)
    stream = path.getFileSystem(context._jsc.hadoopConfiguration()).create(path, True)
    try:
        stream.write(bytearray(json.dumps({"version": 1, "outputs": outputs}), "utf-8"))
    finally:
        stream.close()


if __name__ == "__main__":
    main(json.loads(sys.argv[1]))
