"""Runs a .sql job for Runyard: each input is a view, and the last statement's result is the output.

It takes one JSON argument:
    sql      the location of the query file
    inputs   [{name, table} or {name, locations, format, options, columns?, partitionBy?}]
    output   {location, format, options, partitionBy}, or null
    values   the value of each expression that the file uses, by the text between its braces

Runs on Python 3.7 and later.
"""

from __future__ import annotations

import codecs
import json
import re
import sys
from functools import reduce
from typing import Any, Dict, Iterator, NamedTuple

from pyspark.sql import DataFrame, SparkSession
from pyspark.sql.types import ArrayType, DataType, MapType, StructField, StructType

Json = Dict[str, Any]

EXPRESSION = r"\$\{\{(?P<name>.*?)\}\}"
TOKEN = re.compile(
    r"""
      (?P<comment> --[^\n]* | /\*(?!\+) )
    | (?P<raw> \b[rR] (?: '[^']*' | "[^"]*" ) )
    | (?P<string> '(?:\$\{\{.*?\}\}|\\.|[^'\\])*' | "(?:\$\{\{.*?\}\}|\\.|[^"\\])*" )
    | (?P<name> `[^`]*` )
    | (?P<code> \$\{\{.*?\}\} | \w+ | \S )
    | (?P<space> \s+ )
    """,
    re.VERBOSE | re.DOTALL,
)

# Spark's defaults trim values, and write times and empty text in ways that Hive and Athena misread.
WRITE_DEFAULTS = {
    "csv": {
        "ignoreLeadingWhiteSpace": "false",
        "ignoreTrailingWhiteSpace": "false",
        "emptyValue": "",
        "timestampFormat": "yyyy-MM-dd HH:mm:ss.SSSSSS",
    },
}


class Statement(NamedTuple):
    line: int
    # Padded, so that the line and position in Spark's errors are those of the file.
    text: str


def main(job: Json) -> None:
    file_name = job["sql"].rsplit("/", 1)[-1]
    spark = SparkSession.builder.appName(file_name).getOrCreate()
    statements = split_statements(decode(read_bytes(spark, job["sql"])), job["values"])
    if not statements:
        sys.exit(f"{file_name} holds no statement")
    for each in job["inputs"]:
        read_input(spark, each).createOrReplaceTempView(quoted(each["name"]))

    for statement in statements:
        try:
            result = spark.sql(statement.text)
            if statement is statements[-1]:
                write_output(result, job["output"])
        except Exception:
            print(f"Statement at {file_name}:{statement.line} failed", file=sys.stderr, flush=True)
            raise
    spark.stop()


def decode(content: bytes) -> str:
    is_utf16 = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = content.decode("utf-16" if is_utf16 else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        sys.exit(f"The query is not UTF-8 (line {line}). Save it as UTF-8.")
    return re.sub(r"\r\n?", "\n", text)


def split_statements(sql: str, values: dict[str, str]) -> list[Statement]:
    """Splits at the semicolons outside strings, names and comments, and fills in the expressions."""
    statements = []
    parts: list[str] = []
    line = 0
    for kind, text, start in [*tokens(sql), ("code", ";", len(sql))]:
        if text == ";":
            if parts:
                statements.append(Statement(line, "".join(parts)))
            parts = []
        elif parts:
            parts.append(filled(kind, text, values))
        elif kind not in ("space", "comment"):
            line = sql.count("\n", 0, start) + 1
            column = start - sql.rfind("\n", 0, start) - 1
            parts = ["\n" * (line - 1) + " " * column, filled(kind, text, values)]
    return statements


def tokens(sql: str) -> Iterator[tuple[str, str, int]]:
    start = 0
    while True:
        match = TOKEN.match(sql, start)
        if not match:
            return
        end = end_of_comment(sql, start) if match.group() == "/*" else match.end()
        yield str(match.lastgroup), sql[start:end], start
        start = end


def end_of_comment(sql: str, start: int) -> int:
    """Spark's block comments nest."""
    depth = 0
    for mark in re.compile(r"/\*(?!\+)|\*/").finditer(sql, start):
        depth += 1 if mark.group() == "/*" else -1
        if depth == 0:
            return mark.end()
    line = sql.count("\n", 0, start) + 1
    sys.exit(f"The comment that opens on line {line} of the query is never closed.")


def filled(kind: str, token: str, values: dict[str, str]) -> str:
    """Within quotes a value stays text, whatever it holds."""

    def value_of(match: re.Match[str]) -> str:
        value = values[match.group("name").strip()]
        if kind == "string":
            return re.sub(r"""(['"\\])""", r"\\\1", value)
        return value.replace("`", "``") if kind == "name" else value

    return token if kind == "comment" else re.sub(EXPRESSION, value_of, token, flags=re.DOTALL)


def read_input(spark: SparkSession, source: Json) -> DataFrame:
    locations = source.get("locations")
    if not locations:
        return spark.table(source["table"])
    keys = schema_of(spark, source.get("partitionBy") or [])
    declared = schema_of(spark, source.get("columns") or [])

    def read(paths: list[str], fields: list[StructField] | None = None) -> DataFrame:
        reader = spark.read.format(source["format"]).options(**source["options"])
        if keys.fields:
            # A location may be a partition's own folder, and Spark reads keys only from the folders below this path.
            reader = reader.option("basePath", re.sub(r"(/[^/]+=[^/]*)+/?$", "/", paths[0]))
        return (reader.schema(StructType(fields)) if fields else reader).load(paths)

    def read_typed(paths: list[str]) -> DataFrame:
        schema = declared
        if not declared.fields:
            schema = read(paths).drop(*keys.names).schema
        elif source["format"] == "json" and read(paths, declared.fields).inputFiles():
            schema = respelled(declared, read(paths).schema)
        # Given the keys' types, Spark does not take the folder site=007 for the number 7.
        return read(paths, schema.fields + keys.fields)

    if not keys.fields and not declared.fields:
        return read(locations)
    # Spark finds partition folders below one root only.
    groups = [[location] for location in locations] if keys.fields else [locations]
    return reduce(lambda left, right: left.unionByName(right, allowMissingColumns=True), map(read_typed, groups))


def schema_of(spark: SparkSession, columns: list[Json]) -> StructType:
    types = [re.sub(r"\b(var)?char\(\d+\)", "string", each["type"]) for each in columns]
    casts = [f"cast(NULL AS {hive_type}) AS {quoted(each['name'])}" for each, hive_type in zip(columns, types)]
    return spark.range(0).selectExpr(*casts).schema if casts else StructType()


def respelled(declared: Any, found: DataType) -> Any:
    """As in inspect_output.py, which travels alone too. Spark would read a JSON key in another case as null."""
    if isinstance(declared, StructType) and isinstance(found, StructType):
        by_name = {field.name.lower(): field for field in found}
        pairs = [(field, by_name.get(field.name, field)) for field in declared]
        return StructType([StructField(twin.name, respelled(field.dataType, twin.dataType)) for field, twin in pairs])
    if isinstance(declared, ArrayType) and isinstance(found, ArrayType):
        return ArrayType(respelled(declared.elementType, found.elementType))
    if isinstance(declared, MapType) and isinstance(found, StructType) and found.fields:
        return MapType(declared.keyType, respelled(declared.valueType, found.fields[0].dataType))
    return declared


def write_output(result: DataFrame, output: Json | None) -> None:
    if output is None:
        # A command has run by now, but a query runs only when its rows are asked for.
        if result.columns:
            result.write.format("noop").mode("overwrite").save()
        return
    if not result.columns:
        sys.exit("The last statement gives no result to write. End the file with a query.")
    options = {**WRITE_DEFAULTS.get(output["format"], {}), **output["options"]}
    writer = result.write.format(output["format"]).options(**options)
    (writer.partitionBy(*output["partitionBy"]) if output["partitionBy"] else writer).save(output["location"])


def read_bytes(spark: SparkSession, location: str) -> bytes:
    """Through Hadoop, which has the job's credentials and knows every scheme that the job does."""
    context: Any = spark.sparkContext
    path = context._jvm.org.apache.hadoop.fs.Path(location)
    stream = path.getFileSystem(context._jsc.hadoopConfiguration()).open(path)
    try:
        return bytes(context._jvm.org.apache.commons.io.IOUtils.toByteArray(stream))
    finally:
        stream.close()


def quoted(name: str) -> str:
    return "`" + name.replace("`", "``") + "`"


if __name__ == "__main__":
    main(json.loads(sys.argv[1]))
