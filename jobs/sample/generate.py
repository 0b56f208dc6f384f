"""Prints the made-up sample, the same each time: python3 generate.py > readings/readings.csv"""

import math
import random
from datetime import datetime, timedelta, timezone

SEED = 7
DEVICES = 50
READINGS_PER_DEVICE = 200
START = datetime(2026, 1, 1, tzinfo=timezone.utc)


def status_of(temperature: float) -> str:
    if temperature >= 31:
        return "critical"
    return "warning" if temperature >= 27 else "normal"


def main() -> None:
    rng = random.Random(SEED)
    baselines = [rng.uniform(18, 26) for _ in range(DEVICES)]
    print("device_id,timestamp,temperature,humidity,status")
    for step in range(READINGS_PER_DEVICE):
        day_part = step / READINGS_PER_DEVICE
        time = START + timedelta(days=day_part)
        for device, baseline in enumerate(baselines, start=1):
            temperature = round(baseline - 4 * math.cos(2 * math.pi * day_part) + rng.uniform(-3, 3), 1)
            humidity = round(95 - 1.8 * temperature + rng.uniform(-8, 8), 1)
            print(f"sensor-{device:02},{time:%Y-%m-%dT%H:%M:%SZ},{temperature},{humidity},{status_of(temperature)}")


if __name__ == "__main__":
    main()
