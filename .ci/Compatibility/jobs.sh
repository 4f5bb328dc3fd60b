# The jobs of check-compatibility. Each holds version $current to $release, and runs under set -e.

check_api() {
  local project status=0
  if find "$root/src" -name CompatibilitySuppressions.xml | grep .; then
    echo "Package validation takes no suppressions. Delete that file, and restore the API."
    return 1
  fi
  for project in "${!package_of[@]}"; do
    dotnet pack "$root/src/$project" --no-build -o "$work/$release/validated" -v quiet -warnaserror \
      -p:EnablePackageValidation=true -p:PackageValidationBaselinePath="$work/feed/${package_of[$project]}.$release.nupkg" \
      -p:ApiCompatEnableRuleCannotChangeParameterName=true || status=1
  done
  return $status
}

check_samples() {
  local samples="$work/$release/source/samples" project name
  cd "$samples"
  { echo "<Solution>"; printf '<Project Path="%s" />\n' */*.csproj; echo "</Solution>"; } >Samples.slnx
  # This puts the samples' other packages in the machine's cache.
  dotnet restore Samples.slnx -v quiet -p:NuGetAudit=false
  cp "$root/.ci/Compatibility/Directory.Build.targets" .
  build_on "$current" Samples.slnx
  for project in */*.csproj; do
    name=$(basename "$project" .csproj)
    echo "$name"
    dotnet "$(dirname "$project")/bin/Release/net10.0/$name.dll" >"$name.log" 2>&1 || { cat "$name.log"; return 1; }
  done
}

check_examples() {
  local examples
  examples=$(program Examples "$current")
  dotnet "$examples/Examples.dll" "$work/$release/source" "$work/cache/fastsampling/${current,,}/analyzers/dotnet/cs"
}

# Prints a folder with the current program, in which the library is the one that was compiled on the release.
upgraded_host() {
  local old new folder="$work/$release/upgraded"
  old=$(program Host "$release") && new=$(program Host "$current") || return
  [ -d "$folder" ] || { cp -r "$new" "$folder" && cp "$old/Library.dll" "$old/Library.pdb" "$folder"; } || return
  echo "$folder"
}

# A checkpoint has hashes that generated code computes, so both the old generator's models and the new one's must open it.
check_files() {
  local old new upgraded files="$work/$release/files"
  old=$(program Host "$release")
  new=$(program Host "$current")
  upgraded=$(upgraded_host)
  dotnet "$old/Host.dll" "$release" "$release" write "$files"
  dotnet "$new/Host.dll" "$current" "$current" read "$files"
  dotnet "$upgraded/Host.dll" "$release" "$current" read "$files"
}

# A model has a body for each vector width, and only the one in use is bound.
check_binary() {
  local upgraded bits
  upgraded=$(upgraded_host)
  dotnet "$upgraded/Host.dll" "$release" "$current" api
  for bits in 512 256 128; do
    DOTNET_PreferredVectorBitWidth=$bits dotnet "$upgraded/Host.dll" "$release" "$current" models
  done
}
