# Makes the packages, and builds programs on them. Sourced by check-compatibility, which sets root, work, current and release.
# The packages of every version go to $work/feed, and a release's source to $work/$release/source.

declare -A package_of=([Kernels]=FastSampling [Reports]=FastSampling.Reports)

# FastSampling comes only from the feed, so a copy that the machine has cached cannot stand in for it. Other packages come from
# the machine's cache, where an ordinary restore has put them, so that they are not downloaded again.
write_nuget_config() {
  local machine_cache
  machine_cache=$(dotnet nuget locals global-packages --list --force-english-output | sed 's/^global-packages: //')
  cat >"$work/packages.config.xml" <<XML
<configuration>
  <packageSources>
    <clear />
    <add key="feed" value="$work/feed" />
    <add key="machine" value="$machine_cache" />
  </packageSources>
  <packageSourceMapping>
    <clear />
    <packageSource key="feed"><package pattern="FastSampling*" /></packageSource>
    <packageSource key="machine"><package pattern="*" /></packageSource>
  </packageSourceMapping>
</configuration>
XML
}

# pack TREE [OPTION...]: packs both packages. Building Reports builds Kernels.
pack() {
  dotnet pack "$1/src/Reports" -o "$work/feed" -v quiet "${@:2}"
  dotnet pack "$1/src/Kernels" -o "$work/feed" -v quiet --no-build "${@:2}"
}

# pack_release COMMIT
pack_release() {
  local tree="$work/$release/source"
  mkdir -p "$tree"
  git -C "$root" archive "$1" | tar -x -C "$tree"
  # A release cannot be edited, so a later analyzer or advisory must not stop its build.
  pack "$tree" -p:RunAnalyzers=false -p:TreatWarningsAsErrors=false -p:NuGetAudit=false
  [ -f "$work/feed/FastSampling.$release.nupkg" ] || die "Commit $1 does not build version $release. Correct .ci/releases."
}

# build_on VERSION PROJECT [OPTION...]: builds on the packages of that version, with warnings as errors.
build_on() {
  dotnet build "$2" -c Release -v quiet -warnaserror -p:FastSamplingVersion="$1" \
    -p:RestoreConfigFile="$work/packages.config.xml" -p:RestorePackagesPath="$work/cache" -p:NuGetAudit=false "${@:3}"
}

# program NAME VERSION: builds a program of this folder once, outside the checkout, and prints the folder it is in.
program() {
  local artifacts="$work/$2/artifacts"
  local folder="$artifacts/bin/$1/release"
  if [ ! -f "$folder/$1.dll" ]; then
    build_on "$2" "$root/.ci/Compatibility/$1" --artifacts-path "$artifacts" -p:RunAnalyzers=false >&2 || return
  fi
  echo "$folder"
}
