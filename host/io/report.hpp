// A self-contained HTML page. All text is escaped, and nothing is fetched from a network.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "host/core/json.hpp"

namespace karman {

struct Curve {
  std::string label;
  std::vector<double> x;
  std::vector<double> y;
  std::optional<std::size_t> rings_for = {};  ///< draws it as bare rings, in the colour of that curve

  void add(double across, double up) {
    x.push_back(across);
    y.push_back(up);
  }
};

struct Chart {
  std::string title;
  std::string x_label;
  std::string y_label;
  std::vector<Curve> curves;
  bool logarithmic = false;
};

class Report {
 public:
  using Rows = std::vector<std::vector<std::string>>;

  explicit Report(const std::string& title);

  void heading(const std::string& text);
  void paragraph(const std::string& text);
  void warnings(const std::vector<std::string>& texts);
  void facts(const Rows& names_and_values);
  /// The first row is the header.
  void table(const Rows& rows);
  void chart(const Chart& chart);
  /// `picture` is an entry of a summary's "pictures"; its file lies in `folder`.
  void picture(const std::filesystem::path& folder, const Json& picture, const std::string& caption);

  std::string html() const;

 private:
  std::string title_;
  std::string body_;
  Json charts_ = Json::array();
};

/// A JSON value as a reader would have it: numbers to six digits, text without quotes.
std::string display(const Json& value);

}  // namespace karman
