"""Smooths each device's temperature over its last six readings."""

import argparse

from pyspark.sql import SparkSession, Window
from pyspark.sql import functions as F


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--input", required=True)
    parser.add_argument("--output", required=True)
    args = parser.parse_args()

    spark = SparkSession.builder.appName("moving-average").getOrCreate()
    last_six = Window.partitionBy("device_id").orderBy("timestamp").rowsBetween(-5, Window.currentRow)
    average = F.round(F.avg("temperature").over(last_six), 3).alias("moving_avg_temperature")
    smoothed = spark.read.parquet(args.input).select("device_id", "timestamp", "temperature", average)
    smoothed.write.parquet(args.output)


if __name__ == "__main__":
    main()
