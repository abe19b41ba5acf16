// A growing array of plain values, for the algorithms' own small structs.
//
// Each element type of std::vector brings about ninety functions to compile, which would be over
// half of all that a solve instantiates. This brings a handful, since one class moves the bytes for
// every type.
#pragma once

#include <cstddef>
#include <cstdlib>
#include <cstring>
#include <new>
#include <type_traits>
#include <utility>

namespace resched::detail {

class ArrayBytes {
 public:
  ArrayBytes() = default;
  ArrayBytes(const ArrayBytes&) = delete;
  ArrayBytes& operator=(const ArrayBytes&) = delete;
  ~ArrayBytes() { std::free(bytes_); }

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] std::size_t capacity() const { return capacity_; }
  [[nodiscard]] bool empty() const { return size_ == 0; }
  void clear() { size_ = 0; }
  void pop_back() { --size_; }

  void swap(ArrayBytes& other) noexcept {
    std::swap(bytes_, other.bytes_);
    std::swap(size_, other.size_);
    std::swap(capacity_, other.capacity_);
  }

 protected:
  /// At least doubles, so that adding one item at a time takes linear time in all.
  [[gnu::noinline]] void make_room(std::size_t count, std::size_t width) {
    if (count <= capacity_) return;
    const std::size_t wanted = count > 2 * capacity_ ? count : 2 * capacity_;
    std::size_t bytes = 0;
    void* larger =
        __builtin_mul_overflow(wanted, width, &bytes) ? nullptr : std::realloc(bytes_, bytes);
    if (larger == nullptr) throw std::bad_alloc();
    bytes_ = larger;
    capacity_ = wanted;
  }

  /// Replaces `removed` items from `place` on with `added` ones, which lie outside the array.
  [[gnu::noinline]] void splice(std::size_t place, std::size_t removed, const void* items,
                                std::size_t added, std::size_t width) {
    if (removed + added == 0) return;
    make_room(size_ - removed + added, width);
    char* const start = static_cast<char*>(bytes_) + place * width;
    std::memmove(start + added * width, start + removed * width, (size_ - place - removed) * width);
    if (added > 0) std::memcpy(start, items, added * width);
    size_ = size_ - removed + added;
  }

  void* bytes_ = nullptr;
  std::size_t size_ = 0;
  std::size_t capacity_ = 0;
};

/// Its members do what std::vector's do. Item must be safe to copy as bytes; that is checked where
/// it is stored, since a nested struct is not complete before.
template <class Item>
class Array : public ArrayBytes {
 public:
  Array() = default;
  explicit Array(std::size_t count) { resize(count); }
  Array(std::size_t count, Item item) { resize(count, item); }
  Array(const Array& other) : ArrayBytes() { *this = other; }
  Array(Array&& other) noexcept { swap(other); }
  ~Array() {
    static_assert(std::is_trivially_copy_constructible_v<Item> &&
                  std::is_trivially_destructible_v<Item>);
  }

  Array& operator=(const Array& other) {
    if (this != &other) splice(0, size_, other.bytes_, other.size_, sizeof(Item));
    return *this;
  }
  Array& operator=(Array&& other) noexcept {
    swap(other);
    other.clear();
    return *this;
  }

  [[nodiscard]] Item* data() { return static_cast<Item*>(bytes_); }
  [[nodiscard]] const Item* data() const { return static_cast<const Item*>(bytes_); }
  [[nodiscard]] Item* begin() { return data(); }
  [[nodiscard]] const Item* begin() const { return data(); }
  [[nodiscard]] Item* end() { return data() + size_; }
  [[nodiscard]] const Item* end() const { return data() + size_; }
  Item& operator[](std::size_t place) { return data()[checked(place)]; }
  const Item& operator[](std::size_t place) const { return data()[checked(place)]; }
  [[nodiscard]] Item& front() { return (*this)[0]; }
  [[nodiscard]] const Item& front() const { return (*this)[0]; }
  [[nodiscard]] Item& back() { return (*this)[size_ - 1]; }
  [[nodiscard]] const Item& back() const { return (*this)[size_ - 1]; }

  // NOLINTNEXTLINE(bugprone-sizeof-expression): an item may be a pointer.
  void reserve(std::size_t count) { make_room(count, sizeof(Item)); }
  void resize(std::size_t count) { resize(count, Item{}); }
  void resize(std::size_t count, Item item) {
    reserve(count);
    Item* const items = data();
    for (std::size_t place = size_; place < count; ++place) new (items + place) Item(item);
    size_ = count;
  }
  void assign(std::size_t count, Item item) {
    clear();
    resize(count, item);
  }

  void push_back(Item item) {
    if (size_ == capacity_) reserve(size_ + 1);
    new (data() + size_++) Item(item);
  }
  void insert(const Item* place, Item item) { splice(place - data(), 0, &item, 1, sizeof(Item)); }
  void append(const Array& other) { splice(size_, 0, other.bytes_, other.size_, sizeof(Item)); }
  void erase(const Item* first, const Item* last) {
    splice(first - data(), last - first, nullptr, 0, sizeof(Item));
  }
  void erase(const Item* place) { erase(place, place + 1); }

 private:
  [[nodiscard]] std::size_t checked(std::size_t place) const {
#if defined(_GLIBCXX_ASSERTIONS) || \
    (defined(_LIBCPP_ENABLE_ASSERTIONS) && _LIBCPP_ENABLE_ASSERTIONS)
    if (place >= size_) std::abort();
#endif
    return place;
  }
};

}  // namespace resched::detail
