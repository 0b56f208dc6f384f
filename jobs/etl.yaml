# yaml-language-server: $schema=../schemas/application.json
kind: Application
name: etl
releaseLabel: emr-7.12.0
architecture: ARM64
maximumCapacity: { cpu: 16, memory: 64GB }
