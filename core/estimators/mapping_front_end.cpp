#include "core/estimators/mapping_front_end.h"

#include "core/estimators/parameter_lists.h"
#include "core/vision/feature_front_end.h"
#include "core/vision/stereo/stereo_front_end.h"

namespace slamscope {

FrontEndInfo describing_front_end() {
  const ParameterValues defaults{
      {"track.count", 150}, {"keypoint.count", 300}, {"keypoint.levels", 3}};
  FrontEndInfo info = feature_front_end(Describe::everything);
  info.name = "described features";
  for (Parameter& parameter : info.parameters) {
    if (defaults.contains(parameter.key)) parameter.default_value = defaults.at(parameter.key);
  }
  return info;
}

FrontEndInfo mapping_front_end(const Parameter& chooser,
                               std::function<bool(const Rig&, const ParameterValues&)> is_stereo) {
  const FrontEndInfo mono = describing_front_end();
  const FrontEndInfo stereo = stereo_front_end(Describe::everything);
  std::vector<Parameter> parameters{chooser};
  add_missing(parameters, mono.parameters);
  add_missing(parameters, stereo.parameters);
  return {"mapping by " + chooser.key, std::move(parameters),
          [mono, stereo, is_stereo = std::move(is_stereo)](const Rig& rig,
                                                           const ParameterValues& values) {
            return (is_stereo(rig, values) ? stereo : mono).make(rig, values);
          }};
}

}  // namespace slamscope
