#pragma once

// What most widgets read. It only saves time: each source still includes all that it uses.

#include <QAction>
#include <QApplication>
#include <QBoxLayout>
#include <QComboBox>
#include <QDialog>
#include <QFileDialog>
#include <QLabel>
#include <QLineEdit>
#include <QMenu>
#include <QMouseEvent>
#include <QPainter>
#include <QScrollArea>
#include <QTableView>
#include <QTimer>
#include <QToolButton>

#include "cmake/precompiled_core.h"
