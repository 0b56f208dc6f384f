kind: Application
name: reports
adopt: true
releaseLabel: emr-7.12.0
initialCapacity:
  Driver:
    workerCount: 1
    workerConfiguration: { cpu: 2, memory: 4GB, disk: 20GB }
maximumCapacity: { cpu: 16, memory: 64GB, disk: 400000GB }
autoStopConfiguration: { idleTimeoutMinutes: 5 }
imageConfiguration: { imageUri: 111122223333.dkr.ecr.us-east-1.amazonaws.com/a:1 }
monitoringConfiguration:
  cloudWatchLoggingConfiguration: { enabled: false }
