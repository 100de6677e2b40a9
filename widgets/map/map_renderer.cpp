#include "widgets/map/map_renderer.h"

#include <QOffscreenSurface>
#include <QOpenGLContext>
#include <cstddef>

#include <QVector2D>
#include <Qt3DCore/QAspectEngine>
#include <Qt3DCore/QAttribute>
#include <Qt3DCore/QBuffer>
#include <Qt3DCore/QEntity>
#include <Qt3DCore/QGeometry>
#include <Qt3DRender/QBlendEquation>
#include <Qt3DRender/QBlendEquationArguments>
#include <Qt3DRender/QClearBuffers>
#include <Qt3DRender/QCullFace>
#include <Qt3DRender/QDepthTest>
#include <Qt3DRender/QEffect>
#include <Qt3DRender/QGeometryRenderer>
#include <Qt3DRender/QGraphicsApiFilter>
#include <Qt3DRender/QLayer>
#include <Qt3DRender/QLayerFilter>
#include <Qt3DRender/QMaterial>
#include <Qt3DRender/QNoDraw>
#include <Qt3DRender/QParameter>
#include <Qt3DRender/QPointSize>
#include <Qt3DRender/QRenderAspect>
#include <Qt3DRender/QRenderCapture>
#include <Qt3DRender/QRenderPass>
#include <Qt3DRender/QRenderSettings>
#include <Qt3DRender/QRenderSurfaceSelector>
#include <Qt3DRender/QRenderTarget>
#include <Qt3DRender/QRenderTargetOutput>
#include <Qt3DRender/QRenderTargetSelector>
#include <Qt3DRender/QShaderProgram>
#include <Qt3DRender/QTechnique>
#include <Qt3DRender/QTexture>
#include <Qt3DRender/QViewport>

namespace slamscope {
namespace {

namespace core3d = Qt3DCore;
namespace render3d = Qt3DRender;

QSurfaceFormat surface_format() {
  QSurfaceFormat format;
  format.setVersion(3, 2);
  format.setProfile(QSurfaceFormat::CoreProfile);
  format.setSwapInterval(0);
  return format;
}

render3d::QRenderPass* make_pass(Primitive primitive) {
  constexpr std::array kShaders{"line", "point", "shell"};
  const QString path = QString("qrc:/shaders/") + kShaders.at(static_cast<std::size_t>(primitive));
  auto* program = new render3d::QShaderProgram;
  program->setVertexShaderCode(render3d::QShaderProgram::loadSource(path + ".vert"));
  program->setFragmentShaderCode(render3d::QShaderProgram::loadSource(path + ".frag"));

  using Blend = render3d::QBlendEquationArguments;
  auto* blend = new Blend;
  blend->setSourceRgb(Blend::SourceAlpha);
  blend->setDestinationRgb(Blend::OneMinusSourceAlpha);
  blend->setSourceAlpha(Blend::Zero);
  blend->setDestinationAlpha(Blend::One);
  auto* depth = new render3d::QDepthTest;
  depth->setDepthFunction(render3d::QDepthTest::Always);
  auto* culling = new render3d::QCullFace;
  culling->setMode(primitive == Primitive::shell ? render3d::QCullFace::Back
                                                 : render3d::QCullFace::NoCulling);
  auto* point_size = new render3d::QPointSize;
  point_size->setSizeMode(render3d::QPointSize::Programmable);

  auto* pass = new render3d::QRenderPass;
  pass->setShaderProgram(program);
  pass->addRenderState(blend);
  pass->addRenderState(new render3d::QBlendEquation);
  pass->addRenderState(depth);
  pass->addRenderState(culling);
  pass->addRenderState(point_size);
  return pass;
}

render3d::QMaterial* make_material(Primitive primitive) {
  auto* technique = new render3d::QTechnique;
  technique->graphicsApiFilter()->setApi(render3d::QGraphicsApiFilter::OpenGL);
  technique->graphicsApiFilter()->setProfile(render3d::QGraphicsApiFilter::CoreProfile);
  technique->graphicsApiFilter()->setMajorVersion(3);
  technique->graphicsApiFilter()->setMinorVersion(2);
  technique->addRenderPass(make_pass(primitive));
  auto* effect = new render3d::QEffect;
  effect->addTechnique(technique);
  auto* material = new render3d::QMaterial;
  material->setEffect(effect);
  return material;
}

core3d::QGeometry* make_geometry(core3d::QBuffer* buffer) {
  auto* geometry = new core3d::QGeometry;
  const auto add = [&](const char* name, uint floats, uint offset) {
    geometry->addAttribute(new core3d::QAttribute(buffer, name, core3d::QAttribute::Float, floats,
                                                  0, offset, sizeof(Vertex)));
  };
  add("place", 3, offsetof(Vertex, place));
  add("other", 3, offsetof(Vertex, other));
  add("tint", 4, offsetof(Vertex, tint));
  add("style", 2, offsetof(Vertex, style));
  geometry->setBoundingVolumePositionAttribute(geometry->attributes().front());
  return geometry;
}

class Qt3dRenderer : public MapRenderer {
 public:
  explicit Qt3dRenderer(std::span<const Primitive> layers) {
    surface_.setFormat(surface_format());
    surface_.create();
    render3d::QFrameGraphNode* target = make_target();
    clear_ = new render3d::QClearBuffers(target);
    clear_->setBuffers(render3d::QClearBuffers::ColorBuffer);
    new render3d::QNoDraw(clear_);
    for (const Primitive primitive : layers) add_layer(primitive, target);
    capture_ = new render3d::QRenderCapture(target);
    new render3d::QNoDraw(capture_);

    auto* settings = new render3d::QRenderSettings;
    settings->setActiveFrameGraph(selector_);
    settings->setRenderPolicy(render3d::QRenderSettings::OnDemand);
    root_->addComponent(settings);
    // Left to itself, the engine wakes sixty times a second even with nothing to draw.
    engine_.setRunMode(core3d::QAspectEngine::Manual);
    engine_.registerAspect(new render3d::QRenderAspect);
    engine_.setRootEntity(core3d::QEntityPtr(root_));
  }

  void set_mesh(std::size_t layer, const Mesh& mesh) override {
    // One vertex that draws nothing keeps an empty layer's shader and buffer alive.
    static const Mesh kNothing(1);
    const Mesh& drawn = mesh.empty() ? kNothing : mesh;
    layers_.at(layer).buffer->setData(QByteArray(reinterpret_cast<const char*>(drawn.data()),
                                                 std::ssize(drawn) * qsizetype{sizeof(Vertex)}));
    layers_.at(layer).renderer->setVertexCount(static_cast<int>(drawn.size()));
  }

  QImage render(const Viewpoint& viewpoint, QSize size, double pixel_ratio,
                const QColor& background) override {
    const QSize pixels = size * pixel_ratio;
    clip_from_world_->setValue(viewpoint.clip_from_world);
    eye_->setValue(viewpoint.eye);
    view_size_->setValue(QVector2D(QPoint(pixels.width(), pixels.height())));
    pixel_ratio_->setValue(static_cast<float>(pixel_ratio));
    clear_->setClearColor(background);
    if (pixels != selector_->externalRenderTargetSize()) {
      texture_->setSize(pixels.width(), pixels.height());
      selector_->setExternalRenderTargetSize(pixels);
      capture();  // Shaders and textures are only ready after a frame that asked for them.
    }
    QImage image = capture();
    image.setDevicePixelRatio(pixel_ratio);
    return image;
  }

 private:
  struct Layer {
    core3d::QBuffer* buffer;
    render3d::QGeometryRenderer* renderer;
  };

  render3d::QFrameGraphNode* make_target() {
    selector_->setSurface(&surface_);
    texture_->setFormat(render3d::QAbstractTexture::RGBA8_UNorm);
    auto* output = new render3d::QRenderTargetOutput;
    output->setAttachmentPoint(render3d::QRenderTargetOutput::Color0);
    output->setTexture(texture_);
    auto* target = new render3d::QRenderTarget;
    target->addOutput(output);
    auto* target_selector = new render3d::QRenderTargetSelector(selector_);
    target_selector->setTarget(target);
    return new render3d::QViewport(target_selector);
  }

  void add_layer(Primitive primitive, render3d::QFrameGraphNode* target) {
    const Layer layer{new core3d::QBuffer, new render3d::QGeometryRenderer};
    layer.buffer->setUsage(core3d::QBuffer::DynamicDraw);
    layer.renderer->setGeometry(make_geometry(layer.buffer));
    layer.renderer->setPrimitiveType(primitive == Primitive::point
                                         ? render3d::QGeometryRenderer::Points
                                         : render3d::QGeometryRenderer::Triangles);
    render3d::QMaterial* material = make_material(primitive);
    for (auto* parameter : {clip_from_world_, eye_, view_size_, pixel_ratio_}) {
      material->addParameter(parameter);
    }
    // A branch of the frame graph for each layer fixes the order in which they are drawn.
    auto* tag = new render3d::QLayer;
    auto* entity = new core3d::QEntity(root_);
    entity->addComponent(layer.renderer);
    entity->addComponent(material);
    entity->addComponent(tag);
    (new render3d::QLayerFilter(target))->addLayer(tag);
    layers_.push_back(layer);
    set_mesh(layers_.size() - 1, {});
  }

  /// One turn of the engine draws, and the next hands over the picture.
  QImage capture() {
    constexpr int kMostTurns = 8;
    const std::unique_ptr<render3d::QRenderCaptureReply> reply(capture_->requestCapture());
    for (int turn = 0; turn < kMostTurns && !reply->isComplete(); ++turn) engine_.processFrame();
    return reply->image();
  }

  render3d::QParameter* uniform(const char* name) {
    return new render3d::QParameter(name, QVariant(0.0F), root_);
  }

  QOffscreenSurface surface_;
  core3d::QAspectEngine engine_;
  core3d::QEntity* root_ = new core3d::QEntity;
  render3d::QRenderSurfaceSelector* selector_ = new render3d::QRenderSurfaceSelector;
  render3d::QTexture2D* texture_ = new render3d::QTexture2D;
  render3d::QParameter* clip_from_world_ = uniform("clip_from_world");
  render3d::QParameter* eye_ = uniform("eye");
  render3d::QParameter* view_size_ = uniform("view_size");
  render3d::QParameter* pixel_ratio_ = uniform("pixel_ratio");
  render3d::QClearBuffers* clear_ = nullptr;
  render3d::QRenderCapture* capture_ = nullptr;
  std::vector<Layer> layers_;
};

}  // namespace

std::unique_ptr<MapRenderer> MapRenderer::create(std::span<const Primitive> layers) {
  QOpenGLContext probe;
  probe.setFormat(surface_format());
  if (!probe.create() || probe.isOpenGLES() || probe.format().version() < qMakePair(3, 2)) {
    return nullptr;
  }
  // The default renderer draws nothing, silently, for a material with only an OpenGL technique.
  qputenv("QT3D_RENDERER", "opengl");
  QSurfaceFormat::setDefaultFormat(surface_format());
  return std::make_unique<Qt3dRenderer>(layers);
}

}  // namespace slamscope
