packages:
  - packages/*
  - apps/*
# esbuild's binary comes in a platform package, so its install script has nothing to do.
ignoredBuiltDependencies:
  - esbuild
# The optional drivers are peers, and the packages that test them list them. DuckDB's range is "*"
# because its versions are all prereleases, which npm lets no other range take.
autoInstallPeers: false
