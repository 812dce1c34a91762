#include <iostream>
#include <opsquares.hpp>

int main() { std::cout << opsquares::Sequence({1, 2, 3, 4}).count() << " squares\n"; }
