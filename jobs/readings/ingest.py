"""Turns the sensors' raw CSV into typed Parquet."""

import argparse

from pyspark.sql import SparkSession

SCHEMA = "device_id string, timestamp timestamp, temperature double, humidity double, status string"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--input", required=True)
    parser.add_argument("--output", required=True)
    args = parser.parse_args()

    spark = SparkSession.builder.appName("readings").getOrCreate()
    readings = spark.read.csv(args.input, schema=SCHEMA, header=True, enforceSchema=False, mode="FAILFAST")
    readings.write.parquet(args.output)


if __name__ == "__main__":
    main()
