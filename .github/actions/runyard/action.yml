name: Set up Runyard
description: Builds Runyard from this checkout and puts it on the PATH.

runs:
  using: composite
  steps:
    - uses: actions/setup-node@6044e13b5dc448c55e2357c09f80417699197238 # v6.2.0
      with:
        node-version: 20
        package-manager-cache: false
    - name: Build Runyard
      shell: bash
      run: | # zizmor: ignore[github-env] what goes on the PATH is this repository's own
        npm ci --ignore-scripts
        npm run build
        mkdir -p "$RUNNER_TEMP/bin"
        ln -sf "$GITHUB_WORKSPACE/dist/runyard.js" "$RUNNER_TEMP/bin/runyard"
        echo "$RUNNER_TEMP/bin" >> "$GITHUB_PATH"
