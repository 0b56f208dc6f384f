name: Set up Runyard
description: >-
  Puts the copy of Runyard in this folder on the PATH, so that no run fetches it from anywhere.
  To move to another version, delete runyard.zip and run that version's `runyard init`.

runs:
  using: composite
  steps:
    - uses: actions/setup-node@6044e13b5dc448c55e2357c09f80417699197238 # v6.2.0
      with:
        node-version: 20
        package-manager-cache: false
    - name: Unpack Runyard
      shell: bash
      run: | # zizmor: ignore[github-env] what goes on the PATH is this repository's own
        unzip -q -o "$GITHUB_ACTION_PATH/runyard.zip" -d "$RUNNER_TEMP/runyard"
        chmod +x "$RUNNER_TEMP/runyard/dist/runyard.js"
        mkdir -p "$RUNNER_TEMP/bin"
        ln -sf "$RUNNER_TEMP/runyard/dist/runyard.js" "$RUNNER_TEMP/bin/runyard"
        echo "$RUNNER_TEMP/bin" >> "$GITHUB_PATH"
