#include "widgets/experiments/experiments_tab.h"

#include <QBoxLayout>
#include <QStackedWidget>

#include "widgets/controls/choice_bar.h"
#include "widgets/controls/legend.h"
#include "widgets/workspace/workspace.h"

namespace slamscope {

PlotTab experiments_tab(Workspace& workspace) {
  auto* legend = new Legend;
  auto* views = new QStackedWidget;
  views->addWidget(make_sweep_view(workspace));
  views->addWidget(make_monte_carlo_view(workspace, *legend));

  auto* choice = new ChoiceBar({});
  choice->add("Sweep", "The current run over a grid of one or two parameters");
  choice->add("Monte Carlo",
              "The visible runs over many seeds: do their covariances match their errors?");
  choice->on_clicked = [=] { views->setCurrentIndex(choice->chosen()); };

  auto* content = new QWidget;
  // Its form must not make the window wider, least of all while another tab is open.
  content->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
  auto* column = new QVBoxLayout(content);
  column->setContentsMargins(0, 0, 0, 0);
  column->setSpacing(0);
  auto* heading = new QHBoxLayout;
  heading->setContentsMargins(10, 2, 10, 0);
  heading->addWidget(choice);
  heading->addStretch(1);
  heading->addWidget(legend, 2);
  legend->hide();
  QObject::connect(views, &QStackedWidget::currentChanged, legend,
                   [legend](int view) { legend->setVisible(view == 1); });
  column->addLayout(heading);
  column->addWidget(views, 1);
  return {.name = "Experiments",
          .help = "Many runs at once: over a grid of parameters, or over seeds.",
          .content = content,
          .key = Qt::Key_E};
}

}  // namespace slamscope
